//! `Pane`, with a child on a real pseudo-terminal.

#![cfg(all(unix, feature = "pty", feature = "crossterm"))]

mod copy_mode;
mod drawing;
mod keyboard;
mod life_cycle;
mod links;
mod mouse;
mod own_input;
mod property;
mod rig;
mod scrollback;
mod search;
mod selection;
mod sources;

//! Apps on a real terminal, which is a PTY with an emulator behind it, or tmux.
#![cfg(all(unix, feature = "backend", feature = "crossterm", feature = "pty"))]

mod answers;
mod app;
mod client;
#[path = "../common/mod.rs"]
mod common;
mod components;
mod direct;
mod exact;
mod examples;
mod forwarding;
#[cfg(feature = "images")]
mod images;
mod input;
mod link;
mod looks;
#[cfg(feature = "images")]
mod pieces;
mod played;
mod player;
mod remote;
mod restoring;
mod session;
mod signals;
mod streams;
mod tmux;

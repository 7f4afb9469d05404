//! ratatui backends that render into the nestty emulator.

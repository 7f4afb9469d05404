//! ratatui widgets that show the nestty emulator.

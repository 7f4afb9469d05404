//! The terminal emulator of nestty: bytes in; screen, events and replies out.

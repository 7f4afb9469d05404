//! The nestty emulator joined to a child process or a byte stream.

//! Any bytes to a keeper or from one give the same messages however they are cut, and each message
//! that is read can be written and read again.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| nestty_pty::internal::check_keeper_decoders(data));

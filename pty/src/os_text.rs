//! Paths, arguments and variables as bytes, for a state file or a keeper. They need not be UTF-8.

use std::ffi::{OsStr, OsString};

use nestty_emulator::internal::cbor::Bytes;

pub(crate) fn os_bytes(text: impl AsRef<OsStr>) -> Bytes {
    text.as_ref().as_encoded_bytes().to_vec().into()
}

pub(crate) fn os_string(bytes: Bytes) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes.into());
    #[cfg(not(unix))]
    String::from_utf8_lossy(&bytes).into_owned().into()
}

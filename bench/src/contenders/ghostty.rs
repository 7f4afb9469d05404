//! Ghostty's core, from the shared library libghostty-vt that `GHOSTTY_VT` names.
//!
//! The declarations follow that library's C header. Calling them is the benchmark's only unsafe
//! code, and is sound only if the variable names that library.

#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::ptr::{from_mut, from_ref, null, null_mut};
use std::sync::OnceLock;

use libloading::Library;
use ratatui::style::Color;

use super::{Snapshot, Terminal};
use crate::Result;

const VARIABLE: &str = "GHOSTTY_VT";

const OPTION_SCROLLBACK_BYTES: c_int = 27;
const OPTION_SCROLLBACK_ROWS: c_int = 28;
const DATA_SCROLLBACK_ROWS: c_int = 15;
const CELL_DATA_WIDE: c_int = 3;
const WIDE_SECOND_HALF: c_int = 2;
/// A point that counts from the corner of the screen.
const POINT_ACTIVE: c_int = 0;
const COMPRESS_ALL: c_int = 1;
const COMPRESSION_COMPLETE: c_int = 2;
/// More than a cell takes in a snapshot. Room that is not written to costs no time.
const SNAPSHOT_BYTES_PER_CELL: usize = 16;

type Handle = *mut c_void;

#[repr(C)]
struct Point {
    tag: c_int,
    /// The union that holds the coordinates is aligned to 8 bytes, and has 16.
    _before: u32,
    x: u16,
    y: u32,
    _after: u64,
}

#[repr(C)]
struct CellRef {
    size: usize,
    node: Handle,
    x: u16,
    y: u16,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
struct StyleColor {
    tag: c_int,
    value: u64,
}

#[repr(C)]
#[derive(Default)]
struct Style {
    size: usize,
    /// Of the text, the background and the underline.
    colors: [StyleColor; 3],
    attributes: [u8; 8],
    underline: c_int,
}

/// The library's functions. Those that can fail return 0 on success.
struct Api {
    new: unsafe extern "C" fn(*const c_void, *mut Handle, u16, u16) -> c_int,
    free: unsafe extern "C" fn(Handle),
    set: unsafe extern "C" fn(Handle, c_int, *const c_void) -> c_int,
    get: unsafe extern "C" fn(Handle, c_int, *mut c_void) -> c_int,
    write: unsafe extern "C" fn(Handle, *const u8, usize),
    resize: unsafe extern "C" fn(Handle, u16, u16, u32, u32) -> c_int,
    find_cell: unsafe extern "C" fn(Handle, Point, *mut CellRef) -> c_int,
    cell: unsafe extern "C" fn(*const CellRef, *mut u64) -> c_int,
    cell_data: unsafe extern "C" fn(u64, c_int, *mut c_void) -> c_int,
    text: unsafe extern "C" fn(*const CellRef, *mut u32, usize, *mut usize) -> c_int,
    style: unsafe extern "C" fn(*const CellRef, *mut Style) -> c_int,
    compress: unsafe extern "C" fn(Handle, c_int, *mut c_int) -> c_int,
    encode: unsafe extern "C" fn(Handle, *mut u8, usize, *mut usize) -> c_int,
    new_decoder: unsafe extern "C" fn(*const c_void, *mut Handle, *const u8, usize) -> c_int,
    decode: unsafe extern "C" fn(Handle, *mut Handle) -> c_int,
    free_decoder: unsafe extern "C" fn(Handle),
}

static API: OnceLock<Api> = OnceLock::new();

/// Loads the library, if the variable names one.
pub fn load() -> Result<()> {
    let Some(path) = std::env::var_os(VARIABLE) else { return Ok(()) };
    // SAFETY: each function has the type that the header gives it, and the library is never
    // unloaded.
    let open = || unsafe {
        let library = Box::leak(Box::new(Library::new(&path)?));
        Ok::<_, libloading::Error>(Api {
            new: *library.get(b"ghostty_terminal_new")?,
            free: *library.get(b"ghostty_terminal_free")?,
            set: *library.get(b"ghostty_terminal_set")?,
            get: *library.get(b"ghostty_terminal_get")?,
            write: *library.get(b"ghostty_terminal_vt_write")?,
            resize: *library.get(b"ghostty_terminal_resize")?,
            find_cell: *library.get(b"ghostty_terminal_grid_ref")?,
            cell: *library.get(b"ghostty_grid_ref_cell")?,
            cell_data: *library.get(b"ghostty_cell_get")?,
            text: *library.get(b"ghostty_grid_ref_graphemes")?,
            style: *library.get(b"ghostty_grid_ref_style")?,
            compress: *library.get(b"ghostty_terminal_compress")?,
            encode: *library.get(b"ghostty_snapshot_encode_buf")?,
            new_decoder: *library.get(b"ghostty_snapshot_decoder_new_buf")?,
            decode: *library.get(b"ghostty_snapshot_decoder_decode")?,
            free_decoder: *library.get(b"ghostty_snapshot_decoder_free")?,
        })
    };
    let api = open().map_err(|error| format!("{VARIABLE} names no libghostty-vt: {error}"))?;
    API.get_or_init(|| api);
    Ok(())
}

pub fn is_loaded() -> bool {
    API.get().is_some()
}

struct Ghostty {
    api: &'static Api,
    /// Valid until this is dropped.
    handle: Handle,
    size: (u16, u16),
    compresses: bool,
}

#[track_caller]
fn check(status: c_int) {
    assert_eq!(status, 0, "libghostty-vt has failed");
}

/// Its default limit on bytes stays, so it keeps only a few hundred rows. That is its fastest
/// setting by far.
pub fn new(size: (u16, u16), scrollback: usize) -> Box<dyn Terminal> {
    Box::new(Ghostty::new(size, scrollback))
}

/// With no limit on bytes.
pub fn keeping_all(size: (u16, u16), scrollback: usize) -> Box<dyn Terminal> {
    Box::new(Ghostty::new(size, scrollback).without_limit_on_bytes())
}

/// The same, and it compresses its scrollback when it is idle.
pub fn compressing(size: (u16, u16), scrollback: usize) -> Box<dyn Terminal> {
    let mut ghostty = Ghostty::new(size, scrollback).without_limit_on_bytes();
    ghostty.compresses = true;
    Box::new(ghostty)
}

impl Ghostty {
    fn new(size: (u16, u16), scrollback: usize) -> Self {
        let (api, mut handle) = (API.get().expect("the library is loaded"), null_mut());
        // SAFETY: a null allocator is the default one, and the rows are a size_t.
        unsafe {
            check((api.new)(null(), &mut handle, size.0, size.1));
            check((api.set)(handle, OPTION_SCROLLBACK_ROWS, from_ref(&scrollback).cast()));
        }
        Self { api, handle, size, compresses: false }
    }

    fn without_limit_on_bytes(self) -> Self {
        // SAFETY: this option takes null for no limit.
        check(unsafe { (self.api.set)(self.handle, OPTION_SCROLLBACK_BYTES, null()) });
        self
    }

    fn history(&self) -> usize {
        let mut rows = 0_usize;
        // SAFETY: this datum is a size_t.
        check(unsafe {
            (self.api.get)(self.handle, DATA_SCROLLBACK_ROWS, from_mut(&mut rows).cast())
        });
        rows
    }

    /// The text and the colours of a cell. `None` for the second half of a wide one.
    fn cell(&self, x: u16, y: u16) -> Option<(String, [Color; 2])> {
        let point = Point { tag: POINT_ACTIVE, _before: 0, x, y: y.into(), _after: 0 };
        let mut place = CellRef { size: size_of::<CellRef>(), node: null_mut(), x: 0, y: 0 };
        let mut style = Style { size: size_of::<Style>(), ..Style::default() };
        let (mut cell, mut wide, mut codes, mut len) = (0, 0, [0; 128], 0);
        // SAFETY: each result goes to a variable of the header's type, and the terminal does not
        // change while `place` is in use.
        unsafe {
            check((self.api.find_cell)(self.handle, point, &mut place));
            check((self.api.cell)(&place, &mut cell));
            check((self.api.cell_data)(cell, CELL_DATA_WIDE, from_mut::<c_int>(&mut wide).cast()));
            check((self.api.text)(&place, codes.as_mut_ptr(), codes.len(), &mut len));
            check((self.api.style)(&place, &mut style));
        }
        let text = codes[..len.max(1)].iter().filter_map(|&code| char::from_u32(code)).collect();
        (wide != WIDE_SECOND_HALF).then(|| (text, [style.colors[0], style.colors[1]].map(color)))
    }
}

impl Terminal for Ghostty {
    fn feed(&mut self, text: &str) {
        // SAFETY: the pointer and the length are those of one slice.
        unsafe { (self.api.write)(self.handle, text.as_ptr(), text.len()) }
    }

    fn resize(&mut self, size: (u16, u16)) {
        // SAFETY: the handle is valid, and the rest are numbers.
        check(unsafe { (self.api.resize)(self.handle, size.0, size.1, 8, 16) });
        self.size = size;
    }

    fn snapshot(&self) -> Snapshot {
        let mut snapshot = Snapshot::new(self.history());
        for y in 0..self.size.1 {
            snapshot.add_row((0..self.size.0).filter_map(|x| self.cell(x, y)));
        }
        snapshot
    }

    fn idle(&mut self) {
        if self.compresses {
            let mut result = 0;
            // SAFETY: the result is an enum of the size of an int.
            check(unsafe { (self.api.compress)(self.handle, COMPRESS_ALL, &mut result) });
            assert_eq!(result, COMPRESSION_COMPLETE, "libghostty-vt cannot compress here");
        }
    }

    fn save(&self) -> Option<Vec<u8>> {
        let cells = (self.history() + usize::from(self.size.1)) * usize::from(self.size.0);
        let (mut file, mut len) = (vec![0; cells * SNAPSHOT_BYTES_PER_CELL], 0);
        // SAFETY: the pointer and the length are those of one slice.
        check(unsafe { (self.api.encode)(self.handle, file.as_mut_ptr(), file.len(), &mut len) });
        file.truncate(len);
        Some(file)
    }

    fn restore(&self, file: &[u8]) -> Option<Box<dyn Terminal>> {
        let (mut decoder, mut handle) = (null_mut(), null_mut());
        // SAFETY: the file outlives the decoder, and the new terminal belongs to the caller.
        unsafe {
            check((self.api.new_decoder)(null(), &mut decoder, file.as_ptr(), file.len()));
            check((self.api.decode)(decoder, &mut handle));
            (self.api.free_decoder)(decoder);
        }
        Some(Box::new(Self { handle, ..*self }))
    }
}

impl Drop for Ghostty {
    fn drop(&mut self) {
        // SAFETY: the handle is not used again.
        unsafe { (self.api.free)(self.handle) }
    }
}

fn color(color: StyleColor) -> Color {
    match (color.tag, color.value.to_ne_bytes()) {
        (1, [index, ..]) => Color::Indexed(index),
        (2, [r, g, b, ..]) => Color::Rgb(r, g, b),
        _ => Color::Reset,
    }
}

//! The types in which an app describes a key.

/// A key on the keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Key {
    /// A character as typed (`'A'`, `'!'`), or a small letter with [`Modifiers::SHIFT`].
    /// A control character stands for the key that types it: `'\x03'` is Ctrl+C.
    Char(char),
    /// Enter or Return.
    Enter,
    /// Tab; with Shift, back-tab.
    Tab,
    /// Backspace.
    Backspace,
    /// Escape.
    Escape,
    /// The up arrow.
    Up,
    /// The down arrow.
    Down,
    /// The left arrow.
    Left,
    /// The right arrow.
    Right,
    /// Home.
    Home,
    /// End.
    End,
    /// Page Up.
    PageUp,
    /// Page Down.
    PageDown,
    /// Insert.
    Insert,
    /// Delete.
    Delete,
    /// The middle of the keypad, with Num Lock off.
    Begin,
    /// A function key, from 1 to 63. Other numbers give no bytes.
    F(u8),
    /// Pause.
    Pause,
    /// The context menu key.
    Menu,
    /// Caps Lock.
    CapsLock,
    /// Scroll Lock.
    ScrollLock,
    /// Num Lock.
    NumLock,
    /// Print Screen.
    PrintScreen,
    /// A playback or volume key.
    Media(MediaKey),
    /// A modifier key by itself.
    Modifier(ModifierKey),
}

/// A playback or volume key. Only the kitty protocol reports these.
// In the order of the protocol's key numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MediaKey {
    /// Play.
    Play,
    /// Pause playback.
    Pause,
    /// Play or pause.
    PlayPause,
    /// Play backwards.
    Reverse,
    /// Stop.
    Stop,
    /// Fast forward.
    FastForward,
    /// Rewind.
    Rewind,
    /// Next track.
    TrackNext,
    /// Previous track.
    TrackPrevious,
    /// Record.
    Record,
    /// Volume down.
    LowerVolume,
    /// Volume up.
    RaiseVolume,
    /// Mute.
    MuteVolume,
}

/// A modifier key by itself. Only the kitty protocol reports these.
// In the order of the protocol's key numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ModifierKey {
    /// The left Shift key.
    LeftShift,
    /// The left Control key.
    LeftControl,
    /// The left Alt key.
    LeftAlt,
    /// The left Super key.
    LeftSuper,
    /// The left Hyper key.
    LeftHyper,
    /// The left Meta key.
    LeftMeta,
    /// The right Shift key.
    RightShift,
    /// The right Control key.
    RightControl,
    /// The right Alt key.
    RightAlt,
    /// The right Super key.
    RightSuper,
    /// The right Hyper key.
    RightHyper,
    /// The right Meta key.
    RightMeta,
    /// The third-level shift, usually AltGr.
    IsoLevel3Shift,
    /// The fifth-level shift.
    IsoLevel5Shift,
}

bitflags::bitflags! {
    /// The modifiers that are held, and the locks that are on.
    // The bits are those of the kitty protocol.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Modifiers: u8 {
        /// Shift.
        const SHIFT = 1;
        /// Alt or Option.
        const ALT = 1 << 1;
        /// Control.
        const CONTROL = 1 << 2;
        /// The Windows or Command key.
        const SUPER = 1 << 3;
        /// Hyper.
        const HYPER = 1 << 4;
        /// Meta.
        const META = 1 << 5;
        /// Caps Lock is on.
        const CAPS_LOCK = 1 << 6;
        /// Num Lock is on.
        const NUM_LOCK = 1 << 7;
    }
}

/// What happened to a key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum KeyAction {
    /// It went down.
    #[default]
    Press,
    /// It is held, and repeats.
    Repeat,
    /// It came up.
    Release,
}

/// A key event for [`Emulator::send_key`](crate::Emulator::send_key).
///
/// ```
/// use nestty_emulator::{Emulator, Key, KeyInput, Modifiers};
///
/// let mut vt = Emulator::new(80, 24);
/// vt.send_key(KeyInput::new(Key::Char('c'), Modifiers::CONTROL))?;
/// assert_eq!(vt.take_output(), b"\x03");
/// # Ok::<(), nestty_emulator::InputFull>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct KeyInput {
    /// The key.
    pub key: Key,
    /// The modifiers and locks in force.
    pub modifiers: Modifiers,
    /// Press, repeat or release.
    pub action: KeyAction,
    /// Whether the key is on the numeric keypad.
    pub keypad: bool,
    /// What the key types without Shift, if known: `'1'` for `'!'` on a US keyboard.
    /// The kitty protocol names a key by this character. Letters do not need it.
    pub unshifted: Option<char>,
    /// The key in the same place on a US keyboard, if known. With it Ctrl+C works in a
    /// Cyrillic or Greek layout.
    pub base_layout: Option<char>,
    /// Whether Alt was inferred from an ESC before the key, so that this may be Escape and then
    /// another key. modifyOtherKeys leaves such a chord as it came, for the child to judge.
    pub escape_prefixed: bool,
}

impl KeyInput {
    /// A press of `key` on the main keyboard.
    pub const fn new(key: Key, modifiers: Modifiers) -> Self {
        Self {
            key,
            modifiers,
            action: KeyAction::Press,
            keypad: false,
            unshifted: None,
            base_layout: None,
            escape_prefixed: false,
        }
    }
}

impl From<Key> for KeyInput {
    fn from(key: Key) -> Self {
        Self::new(key, Modifiers::empty())
    }
}

impl From<char> for KeyInput {
    fn from(character: char) -> Self {
        Key::Char(character).into()
    }
}

//! The switches that a child can set, and their numbers.

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Modes: u64 {
        const INSERT = 1;
        const KEYBOARD_LOCKED = 1 << 1;
        const NEWLINE = 1 << 2;
        const CURSOR_KEYS = 1 << 3;
        const VT52 = 1 << 4;
        const COLUMNS_132 = 1 << 5;
        const REVERSE_VIDEO = 1 << 6;
        const ORIGIN = 1 << 7;
        const AUTOWRAP = 1 << 8;
        const CURSOR_BLINK = 1 << 9;
        const CURSOR_VISIBLE = 1 << 10;
        const ALLOW_COLUMNS = 1 << 11;
        /// A tab takes a pending wrap first.
        const TAB_WRAPS = 1 << 12;
        const REVERSE_WRAP = 1 << 13;
        const KEYPAD = 1 << 14;
        const BACKARROW = 1 << 15;
        const SIDE_MARGINS = 1 << 16;
        const KEEP_ON_COLUMNS = 1 << 17;
        const MOUSE_X10 = 1 << 18;
        const MOUSE_CLICK = 1 << 19;
        const MOUSE_DRAG = 1 << 20;
        const MOUSE_MOTION = 1 << 21;
        const MOUSE_UTF8 = 1 << 22;
        const MOUSE_SGR = 1 << 23;
        const MOUSE_URXVT = 1 << 24;
        const FOCUS = 1 << 25;
        const ALTERNATE_SCROLL = 1 << 26;
        const BRACKETED_PASTE = 1 << 27;
        const CLUSTERS = 1 << 28;
        const SCHEME_REPORTS = 1 << 29;
        const SIZE_REPORTS = 1 << 30;
        /// DECSACE: attribute changes apply to a rectangle, not to the text between its corners.
        const EXACT_RECTANGLES = 1 << 37;
        /// Keys are sent as the records of the Windows console.
        const WIN32_INPUT = 1 << 38;
        /// SGR's encoding, with positions in pixels.
        const MOUSE_PIXELS = 1 << 39;

        // These concern hardware that a pane lacks. They are only remembered and reported.
        const NO_LOCAL_ECHO = 1 << 31;
        const SMOOTH_SCROLL = 1 << 32;
        const PRINT_FORM_FEED = 1 << 33;
        const PRINT_FULL_SCREEN = 1 << 34;
        const HEBREW_KEYBOARD = 1 << 35;
        const NATIONAL_CHARSETS = 1 << 36;
    }
}

impl Modes {
    /// At most one of these is set.
    pub(crate) const TRACKING: Self =
        Self::MOUSE_X10.union(Self::MOUSE_CLICK).union(Self::MOUSE_DRAG).union(Self::MOUSE_MOTION);
    /// At most one of these is set.
    pub(crate) const ENCODINGS: Self =
        Self::MOUSE_UTF8.union(Self::MOUSE_SGR).union(Self::MOUSE_URXVT).union(Self::MOUSE_PIXELS);

    pub(crate) fn initial(clusters: bool) -> Self {
        let mut modes =
            Self::AUTOWRAP | Self::CURSOR_VISIBLE | Self::ALTERNATE_SCROLL | Self::NO_LOCAL_ECHO;
        modes.set(Self::CLUSTERS, clusters);
        modes
    }

    /// Each mode of [`Self::ansi`], with its number.
    pub(crate) fn all_ansi() -> impl Iterator<Item = (u16, Self)> {
        (0..100).filter_map(|number| Some((number, Self::ansi(number)?)))
    }

    /// Each mode of [`Self::private`], with its number.
    pub(crate) fn all_private() -> impl Iterator<Item = (u16, Self)> {
        (0..10_000).filter_map(|number| Some((number, Self::private(number)?)))
    }

    /// By its number in SM and RM.
    pub(crate) fn ansi(number: u16) -> Option<Self> {
        Some(match number {
            2 => Self::KEYBOARD_LOCKED,
            4 => Self::INSERT,
            12 => Self::NO_LOCAL_ECHO,
            20 => Self::NEWLINE,
            _ => return None,
        })
    }

    /// By its number in DECSET and DECRST. The modes that are not plain flags are left out.
    pub(crate) fn private(number: u16) -> Option<Self> {
        Some(match number {
            1 => Self::CURSOR_KEYS,
            3 => Self::COLUMNS_132,
            4 => Self::SMOOTH_SCROLL,
            5 => Self::REVERSE_VIDEO,
            6 => Self::ORIGIN,
            7 => Self::AUTOWRAP,
            9 => Self::MOUSE_X10,
            12 => Self::CURSOR_BLINK,
            18 => Self::PRINT_FORM_FEED,
            19 => Self::PRINT_FULL_SCREEN,
            25 => Self::CURSOR_VISIBLE,
            35 => Self::HEBREW_KEYBOARD,
            40 => Self::ALLOW_COLUMNS,
            41 => Self::TAB_WRAPS,
            42 => Self::NATIONAL_CHARSETS,
            45 => Self::REVERSE_WRAP,
            66 => Self::KEYPAD,
            67 => Self::BACKARROW,
            69 => Self::SIDE_MARGINS,
            95 => Self::KEEP_ON_COLUMNS,
            1000 => Self::MOUSE_CLICK,
            1002 => Self::MOUSE_DRAG,
            1003 => Self::MOUSE_MOTION,
            1004 => Self::FOCUS,
            1005 => Self::MOUSE_UTF8,
            1006 => Self::MOUSE_SGR,
            1007 => Self::ALTERNATE_SCROLL,
            1015 => Self::MOUSE_URXVT,
            1016 => Self::MOUSE_PIXELS,
            2004 => Self::BRACKETED_PASTE,
            2027 => Self::CLUSTERS,
            2031 => Self::SCHEME_REPORTS,
            2048 => Self::SIZE_REPORTS,
            9001 => Self::WIN32_INPUT,
            _ => return None,
        })
    }
}

//! Which of the coming lines are certain to scroll off the screen as they were written.

use memchr::memchr2;

use crate::parser::ESC;
use crate::scan::{self, Block, Window};
use crate::unicode::valid_start;

/// The first byte of each C1 control in UTF-8, and of some printable characters.
const C1_LEAD: u8 = 0xc2;

/// The length of a start of `input` that touches no row above the cursor's, and changes no mode
/// that scrolling depends on. It has no C1 control, and no sequence but SGR and EL.
pub(super) fn harmless_len(input: &[u8]) -> usize {
    let mut at = 0;
    // Plain text is skipped at the speed of `memchr`, and coloured text checked a window at a time.
    while let Some(distance) = memchr2(ESC, C1_LEAD, &input[at..]) {
        at += distance;
        let mut open = Open::default();
        while at < input.len() {
            let mut spare = None;
            let (harmful, is_plain) = open.check(scan::window(&input[at..], &mut spare));
            if harmful != 0 {
                return input.len().min(at + harmful.trailing_zeros() as usize);
            }
            at = input.len().min(at + 64);
            if is_plain {
                break;
            }
        }
    }
    input.len()
}

/// The start of `harmless` after which there are enough line feeds to scroll all but one of `rows`
/// off the screen. It ends before any byte that is not UTF-8.
pub(super) fn before_last_screen(harmless: &[u8], rows: usize) -> &str {
    let mut wanted = rows - 1;
    // Counting a window at a time is quicker than finding each line feed.
    let (front, chunks) = harmless.as_rchunks::<64>();
    for (index, chunk) in chunks.iter().enumerate().rev() {
        let mut feeds = scan::mask(chunk, |it| it.equal(b'\n'));
        let count = feeds.count_ones() as usize;
        if count >= wanted {
            (wanted..count).for_each(|_| feeds &= feeds - 1);
            let end = front.len() + 64 * index + feeds.trailing_zeros() as usize;
            return valid_start(&harmless[..end]);
        }
        wanted -= count;
    }
    let mut feeds = (0..front.len()).rev().filter(|&at| front[at] == b'\n');
    valid_start(&front[..feeds.nth(wanted - 1).unwrap_or(0)])
}

/// What the last window has left unfinished. Each is 1 or 0: a mask for the next one's first byte.
#[derive(Default)]
struct Open {
    after_escape: u64,
    in_params: u64,
    after_c1_lead: u64,
}

impl Open {
    /// Returns a mask with a bit in each sequence or control that is not harmless, and whether the
    /// window has neither a sequence nor a part of one.
    #[inline(always)]
    fn check(&mut self, window: &Window) -> (u64, bool) {
        let escapes = scan::mask(window, |it| it.equal(ESC));
        let after_escapes = escapes << 1 | self.after_escape;
        let mut harmful = after_escapes & !scan::mask(window, |it| it.equal(b'['));

        // Adding a bit to the start of a run of ones clears the run, and sets the bit after it.
        let params = !scan::mask(window, |it| it.outside(b'0', b';'));
        let (sum, goes_on) = params.overflowing_add(after_escapes << 1 | self.in_params);
        harmful |= sum & !params & !scan::mask(window, |it| it.either(b'm', b'K'));

        let c1_leads = scan::mask(window, |it| it.equal(C1_LEAD));
        if c1_leads | self.after_c1_lead != 0 {
            harmful |= (c1_leads << 1 | self.after_c1_lead) & scan::mask(window, Block::c1_ends);
        }

        *self = Self {
            after_escape: escapes >> 63,
            in_params: after_escapes >> 63 | u64::from(goes_on),
            after_c1_lead: c1_leads >> 63,
        };
        (harmful, escapes | after_escapes | self.in_params | c1_leads == 0)
    }
}

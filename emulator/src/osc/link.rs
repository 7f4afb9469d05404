//! OSC 8.

use crate::label::clean_text;
use crate::terminal::Terminal;
use crate::{Limit, Link};

impl Terminal {
    /// An empty target ends the link. So does one that is too long.
    pub(super) fn set_link(&mut self, params: &[u8], uri: &[u8]) {
        let mut number = 0;
        if self.events.fits_label(uri, Limit::Link) && self.events.fits_label(params, Limit::Link) {
            let id = params.split(|&byte| byte == b':').find_map(|it| it.strip_prefix(b"id="));
            let (uri, id) = (clean_text(uri), id.map(clean_text).filter(|id| !id.is_empty()));
            if !uri.is_empty() {
                number = self.screen.links.intern(Link::new(uri, id));
            }
        }
        self.screen.pen.extra.set_link(number);
    }
}

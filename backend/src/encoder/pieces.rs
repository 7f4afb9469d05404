//! Images that are too large for a slow link, between the frames.
//!
//! The thread that writes sends them piece by piece, whether or not the app draws. A piece has fixed
//! rows and columns, so whatever else changes the screen has to come after the last.

use ratatui_core::layout::Position;

use super::{Device, HostBackend};

impl<D: Device> HostBackend<D> {
    /// The bytes that a piece should have. `None` if images go whole, as they do on the main screen:
    /// its last frame stays when the app ends.
    pub(super) fn piece_bytes(&self) -> Option<usize> {
        let mirror = &self.mirror.emulator;
        // A piece would end the app's own synchronized update.
        let may_wait = mirror.live().is_alternate() && !mirror.screen().is_synchronizing();
        self.device.as_host().filter(|_| may_wait)?.port.piece_bytes()
    }

    /// Call it when all else has been sent.
    pub(super) fn offer_pieces(&mut self) {
        if let Some(host) = self.device.as_host()
            && let Some(pieces) =
                self.images.lend(self.mirror.emulator.live().cursor(), &self.encoder)
        {
            host.port.offer_pieces(pieces);
        }
    }

    /// Sends all pieces that are left.
    pub(super) fn finish_images(&mut self) {
        if self.images.has_pieces() {
            let cursor = self.mirror.emulator.live().cursor();
            self.last_frame = None;
            self.images.finish(&mut self.shadow, &mut self.encoder);
            self.encoder.move_to(Position::new(cursor.col, cursor.row));
            self.encoder.show_cursor(cursor.visible);
        }
    }

    /// The same if the thread would not send them, as when the app has dropped its `Events`.
    pub(super) fn finish_images_if_unpaced(&mut self) {
        if self.images.has_pieces() && self.piece_bytes().is_none() {
            self.finish_images();
        }
    }
}

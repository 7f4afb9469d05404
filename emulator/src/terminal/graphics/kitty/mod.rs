//! kitty's graphics protocol: `APC G keys ; base64 ST`.
//!
//! Animation and relative placements are refused with EINVAL.

mod command;
mod delete;

use std::sync::Arc;

pub(super) use command::Command;

use super::decoding::{Chunks, Purpose, Source};
use crate::image::{Image, Kind, NamedImage, Placement, Refusal};
use crate::output::reply;
use crate::screen::Landing;
use crate::terminal::Terminal;

impl Terminal {
    pub(super) fn receive_kitty(&mut self, apc: Vec<u8>, too_long: bool) {
        let keys_end = memchr::memchr(b';', &apc).unwrap_or(apc.len());
        let (keys, start) = (&apc[1..keys_end], apc.len().min(keys_end + 1));
        let command = Command::parse(keys);
        if is_reply(&command, &apc[start..]) {
            return;
        }
        let result = match command.action {
            _ if command.malformed => Err(Refusal::Invalid("malformed key")),
            _ if command.id != 0 && command.number != 0 => {
                Err(Refusal::Invalid("both an id and a number"))
            }
            0 | b't' | b'T' | b'q' => {
                return self.receive_chunk(
                    command,
                    Chunks { text: apc, too_large: too_long },
                    start,
                );
            }
            b'p' => self.find_kitty_image(&command).and_then(|(id, image)| {
                self.show_kitty_image(&command, id, image)?;
                Ok(id)
            }),
            b'd' => {
                self.abandon_kitty_upload();
                return self.screen.delete_kitty_images(&command);
            }
            b'f' | b'a' | b'c' => Err(Refusal::Invalid("animation is not supported")),
            _ => Err(Refusal::Invalid("unknown action")),
        };
        self.answer(&command, result);
    }

    /// The payload is the text of `chunk` from `start` on.
    fn receive_chunk(&mut self, command: Command, chunk: Chunks, start: usize) {
        let upload = self.image_input.kitty_upload.take_if(|(first, _)| continues(first, &command));
        self.abandon_kitty_upload();
        // An image in one piece is not copied, because it may be large.
        if upload.is_none() && !command.more {
            return self.decode_kitty_image(command, chunk, start);
        }
        let (mut first, mut chunks) = upload.unwrap_or((command, Chunks::default()));
        if chunk.too_large {
            chunks.refuse();
        }
        chunks.push(&chunk.text[start..]);
        if command.quiet != 0 {
            first.quiet = command.quiet;
        }
        if command.more && first.is_direct() {
            self.image_input.kitty_upload = Some((first, chunks));
        } else {
            self.decode_kitty_image(first, chunks, 0);
        }
    }

    fn decode_kitty_image(&mut self, command: Command, chunks: Chunks, start: usize) {
        let refusal = match command.medium {
            _ if chunks.too_large => Refusal::TooLarge,
            b'f' | b't' | b's' if !self.config.permissions.image_files => Refusal::Forbidden,
            0 | b'd' | b'f' | b't' | b's' => {
                let source = Source::Kitty { command, text: chunks.text, start };
                return self.start_decoding(source, Purpose::Kitty(command));
            }
            _ => Refusal::Invalid("unknown medium"),
        };
        self.use_kitty_image(&command, Err(refusal));
    }

    /// Drops an image whose last chunk has not come.
    fn abandon_kitty_upload(&mut self) {
        if let Some((command, _)) = self.image_input.kitty_upload.take() {
            self.remove_replaced_image(&command);
        }
    }

    /// An upload ends the image that had its id, even if it fails. That image stays until then, so
    /// that a video does not flicker between the chunks of a frame.
    fn remove_replaced_image(&mut self, upload: &Command) {
        if upload.action != b'q' && self.screen.named_images().images.remove(&upload.id).is_some() {
            self.screen.remove_kitty_placements(|image_id, _| image_id == upload.id);
        }
    }

    /// Stores a decoded image, and shows it if the command says so.
    pub(super) fn use_kitty_image(&mut self, command: &Command, image: Result<Image, Refusal>) {
        self.remove_replaced_image(command);
        match image {
            // A program that only asks, or that names a file, has another way to try.
            Err(Refusal::Forbidden | Refusal::Unreadable) => {}
            Err(refusal) if command.action != b'q' => self.note_refusal(refusal),
            _ => {}
        }
        let result = image.and_then(|image| {
            if command.action == b'q' {
                return Ok(command.id);
            }
            let id = self.store_kitty_image(command, &image);
            if command.action == b'T' {
                self.show_kitty_image(command, id, image)?;
            }
            Ok(id)
        });
        self.answer(command, result);
    }

    /// Returns its id. An image with neither an id nor a number is not stored, and its id is 0.
    fn store_kitty_image(&mut self, command: &Command, image: &Image) -> u32 {
        let images = &self.screen.named_images().images;
        let id = match (command.id, command.number) {
            (0, 0) => return 0,
            (0, _) => (1..).find(|id| !images.contains_key(id)).unwrap_or_default(),
            (id, _) => id,
        };
        let serial = self.screen.images.admit(image);
        let named = NamedImage { image: image.clone(), number: command.number, serial };
        self.screen.named_images().images.insert(id, named);
        self.keep_image_limits();
        id
    }

    fn find_kitty_image(&mut self, command: &Command) -> Result<(u32, Image), Refusal> {
        let id = self.screen.kitty_id(command).ok_or(Refusal::Unknown)?;
        let named = self.screen.named_images().images.get(&id).ok_or(Refusal::Unknown)?;
        Ok((id, named.image.clone()))
    }

    /// A placement with an id replaces the one that has that id.
    fn show_kitty_image(
        &mut self,
        command: &Command,
        id: u32,
        image: Image,
    ) -> Result<(), Refusal> {
        if command.is_relative {
            return Err(Refusal::Invalid("relative placements are not supported"));
        }
        let geometry = command.geometry(&image, self.cell_pixels())?;
        let ids = (id, if id == 0 { 0 } else { command.placement_id });
        if ids.1 != 0 {
            self.screen.remove_kitty_placements(|image_id, own_id| (image_id, own_id) == ids);
        }
        let z = if command.is_virtual { 0 } else { command.z };
        let kind = Kind::Kitty { image_id: ids.0, placement_id: ids.1, z };
        let placement = Placement::new(image, geometry, kind);
        if !command.is_virtual {
            let landing =
                if command.keeps_cursor { Landing::InPlace } else { Landing::CursorWraps };
            self.place(placement, landing, false);
        } else if id != 0 {
            let placement = self.screen.images.admit_placement(placement);
            let virtuals = self.screen.named_images().virtuals.get_or_insert_default();
            Arc::make_mut(virtuals).insert(ids, placement);
            self.screen.images.changes += 1;
            self.keep_image_limits();
        }
        Ok(())
    }

    /// Replies if the command has an id or a number. `result` holds the image's id.
    fn answer(&mut self, command: &Command, result: Result<u32, Refusal>) {
        let muted_from = if result.is_ok() { 1 } else { 2 };
        if (command.id, command.number) == (0, 0) || command.quiet >= muted_from {
            return;
        }
        let ids = [
            ('i', result.unwrap_or(command.id)),
            ('I', command.number),
            ('p', command.placement_id),
        ];
        let given = ids.iter().filter(|(_, value)| *value != 0);
        let keys = given.map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(",");
        let (code, reason) = match result {
            Ok(_) => ("OK", ""),
            Err(Refusal::TooLarge) => ("EFBIG:", "the image is too large"),
            Err(Refusal::Invalid(reason)) => ("EINVAL:", reason),
            Err(Refusal::Undecodable) => ("EINVAL:", "the data cannot be decoded"),
            Err(Refusal::Short) => ("ENODATA:", "too few bytes for the size"),
            Err(Refusal::Unknown) => ("ENOENT:", "no such image"),
            // ranger sends the pixels after this code, and fails after any other.
            Err(Refusal::Forbidden) => ("EBADF:", "files and shared memory are not permitted"),
            Err(Refusal::Unreadable) => ("EBADF:", "the file cannot be read"),
        };
        reply!(self, "\x1b_G{keys};{code}{reason}\x1b\\");
    }
}

/// A reply looks like a command. If one that the child's terminal driver echoes were answered, the
/// two would never stop.
fn is_reply(command: &Command, payload: &[u8]) -> bool {
    let Command { id, number, placement_id, .. } = *command;
    let is_error = payload.starts_with(b"E") && payload.iter().take(8).any(|&byte| byte == b':');
    (id, number) != (0, 0)
        && *command == Command { id, number, placement_id, ..Command::default() }
        && (payload == b"OK" || is_error)
}

/// Whether `next` is a chunk of the image that `first` began. Some programs repeat the first
/// chunk's keys. Other values mean a new image, after a program was interrupted.
fn continues(first: &Command, next: &Command) -> bool {
    let keys = |it: &Command| [it.id, it.number, it.format, it.size.0, it.size.1];
    next.is_direct() && keys(first).into_iter().zip(keys(next)).all(|(a, b)| b == 0 || a == b)
}

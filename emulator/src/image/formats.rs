//! File formats and zlib. Each decoder has the size in the header admitted before it allocates.
//!
//! This is all that the `images` feature adds. Without it no image can come in, and the stand-ins
//! at the end of this file are never called.

#[cfg(not(feature = "images"))]
pub(crate) use absent::*;
#[cfg(feature = "images")]
pub(crate) use present::*;

#[cfg(feature = "images")]
mod present {
    use std::io::{Cursor, Read};

    use zune_jpeg::JpegDecoder;
    use zune_jpeg::zune_core::bytestream::ZCursor;
    use zune_jpeg::zune_core::colorspace::ColorSpace;
    use zune_jpeg::zune_core::options::DecoderOptions;

    use crate::image::{Image, Refusal, Room, exif};

    fn undecodable<E>(_: E) -> Refusal {
        Refusal::Undecodable
    }

    /// A PNG, JPEG, GIF or TIFF file. Of several frames it takes the first.
    pub(crate) fn decode_file(file: &[u8], room: &Room) -> Result<Image, Refusal> {
        match file {
            [0xff, 0xd8, ..] => decode_jpeg(file, room),
            [b'G', b'I', b'F', ..] => decode_gif(file).map(|image| room.keep_image(image)),
            [b'I', b'I', ..] | [b'M', b'M', ..] => decode_tiff(file, room),
            _ => decode_png(file, room),
        }
    }

    pub(crate) fn decode_png(file: &[u8], room: &Room) -> Result<Image, Refusal> {
        let mut decoder = png::Decoder::new(Cursor::new(file));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        decoder.set_ignore_text_chunk(true);
        decoder.set_ignore_iccp_chunk(true);
        let size = decoder.read_header_info().map_err(undecodable)?.size();
        room.admit(size, || {
            let mut reader = decoder.read_info().map_err(undecodable)?;
            let channels = reader.output_color_type().0.samples();
            let comes_in_rows = !reader.info().interlaced && reader.info().frame_control.is_none();
            if comes_in_rows && let Some(mut reducer) = room.reducer(size, channels) {
                while let Some(row) = reader.next_row().map_err(undecodable)? {
                    reducer.push(row.data());
                }
                return reducer.finish();
            }
            let mut bytes = vec![0; reader.output_buffer_size().ok_or(Refusal::TooLarge)?];
            let frame = reader.next_frame(&mut bytes).map_err(undecodable)?;
            room.keep((frame.width, frame.height), channels, bytes)
        })
    }

    fn decode_jpeg(file: &[u8], room: &Room) -> Result<Image, Refusal> {
        let options = DecoderOptions::default()
            .set_max_width(u16::MAX.into())
            .set_max_height(u16::MAX.into())
            .jpeg_set_out_colorspace(ColorSpace::RGB);
        let mut decoder = JpegDecoder::new_with_options(ZCursor::new(file), options);
        decoder.decode_headers().map_err(undecodable)?;
        let info = decoder.info().ok_or(Refusal::Undecodable)?;
        let size = (info.width.into(), info.height.into());
        room.admit(size, || {
            let bytes = decoder.decode().map_err(undecodable)?;
            let image = room.keep(size, bytes.len() / (size.0 * size.1) as usize, bytes)?;
            Ok(exif::upright(image, decoder.exif().map_or(&[], Vec::as_slice)))
        })
    }

    /// The frame may cover only a part of the picture. The rest is transparent.
    fn decode_gif(file: &[u8]) -> Result<Image, Refusal> {
        let mut options = gif::DecodeOptions::new();
        options.set_color_output(gif::ColorOutput::RGBA);
        let mut decoder = options.read_info(file).map_err(undecodable)?;
        let screen = [decoder.width(), decoder.height()].map(u32::from);
        let frame = decoder.next_frame_info().map_err(undecodable)?.ok_or(Refusal::Undecodable)?;
        let [left, top, frame_width, frame_height] =
            [frame.left, frame.top, frame.width, frame.height].map(u32::from);
        let (width, height) =
            (screen[0].max(left + frame_width), screen[1].max(top + frame_height));
        let mut bytes = vec![0; 4 * Image::check_size(width, height)?];
        let mut frame = vec![0; 4 * Image::check_size(frame_width, frame_height)?];
        decoder.read_into_buffer(&mut frame).map_err(undecodable)?;
        let rows = bytes.chunks_exact_mut(4 * width as usize).skip(top as usize);
        for (row, source) in rows.zip(frame.chunks_exact(4 * frame_width as usize)) {
            row[4 * left as usize..][..source.len()].copy_from_slice(source);
        }
        Image::from_channels((width, height), 4, bytes)
    }

    /// Eight bits a channel and no compression, as chafa sends it.
    fn decode_tiff(file: &[u8], room: &Room) -> Result<Image, Refusal> {
        use tiff::ColorType;
        use tiff::decoder::{Decoder, DecodingResult};

        let mut decoder = Decoder::new(Cursor::new(file)).map_err(undecodable)?;
        let size = decoder.dimensions().map_err(undecodable)?;
        let channels = match decoder.colortype().map_err(undecodable)? {
            ColorType::Gray(8) => 1,
            ColorType::GrayA(8) => 2,
            ColorType::RGB(8) => 3,
            ColorType::RGBA(8) => 4,
            _ => return Err(Refusal::Undecodable),
        };
        room.admit(size, || match decoder.read_image().map_err(undecodable)? {
            DecodingResult::U8(bytes) => room.keep(size, channels, bytes),
            _ => Err(Refusal::Undecodable),
        })
    }

    /// Undoes zlib, and stops after `most` bytes.
    pub(crate) fn inflate(bytes: &[u8], most: usize) -> Result<Vec<u8>, Refusal> {
        let mut out = Vec::new();
        let mut reader = flate2::bufread::ZlibDecoder::new(bytes).take(most as u64);
        reader.read_to_end(&mut out).map_err(undecodable)?;
        Ok(out)
    }

    /// Undoes zlib on rows of pixels.
    pub(crate) fn inflate_pixels(
        bytes: &[u8],
        size: (u32, u32),
        channels: usize,
        room: &Room,
    ) -> Result<Image, Refusal> {
        let mut row = vec![0; size.0 as usize * channels];
        let Some(mut reducer) = room.reducer(size, channels) else {
            return room.keep(size, channels, inflate(bytes, row.len() * size.1 as usize)?);
        };
        let mut reader = flate2::bufread::ZlibDecoder::new(bytes);
        for _ in 0..size.1 {
            reader.read_exact(&mut row).map_err(undecodable)?;
            reducer.push(&row);
        }
        reducer.finish()
    }

    /// It compresses quickly rather than well, because a host may need one for each frame.
    pub(crate) fn encode_png(image: &Image) -> Vec<u8> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, image.width(), image.height());
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::Fast);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(image.rgba()))
            .expect("an image has pixels, and a `Vec` takes any write");
        file
    }
}

#[cfg(not(feature = "images"))]
mod absent {
    use crate::image::{Image, Refusal, Room};

    pub(crate) fn decode_file(_: &[u8], _: &Room) -> Result<Image, Refusal> {
        Err(Refusal::Undecodable)
    }

    pub(crate) use decode_file as decode_png;

    pub(crate) fn inflate(_: &[u8], _: usize) -> Result<Vec<u8>, Refusal> {
        Err(Refusal::Undecodable)
    }

    pub(crate) fn inflate_pixels(
        _: &[u8],
        _: (u32, u32),
        _: usize,
        _: &Room,
    ) -> Result<Image, Refusal> {
        Err(Refusal::Undecodable)
    }

    pub(crate) fn encode_png(_: &Image) -> Vec<u8> {
        Vec::new()
    }
}

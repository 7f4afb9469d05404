//! The images' part of a snapshot. A file that has none of these sections has no images.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use crate::Screen;
use crate::image::{
    Area, Geometry, Image, ImageStore, Kind, NamedImage, Placement, Strip, Usage, Virtuals,
};
use crate::limits::{MAX_DIMENSION, MAX_IMAGE_SIDE, MAX_IMAGE_STORE_BYTES, MAX_SECTION_BYTES};
use crate::snapshot::schema::images as schema;
use crate::snapshot::{Reader, Result, Writer, damaged, require};

/// Placements or strips in one section, which keeps it within the limit of a record.
const PER_SECTION: usize = 4096;
/// The eighths of the store's limits that a file may hold. A held frame can keep a second store's
/// worth alive.
const MOST_EIGHTHS: usize = 16;

impl Screen {
    pub(crate) fn save_images(&self, file: &mut Writer) {
        let ImageStore {
            named,
            held,
            scrolled,
            serial,
            theme: _,
            changes: _,
            usage: _,
            account: _,
            refused: _,
        } = &self.images;
        if !self.images.is_used() {
            return;
        }
        let mut strips: Vec<_> =
            scrolled.iter().map(|(line, strip)| (schema::IN_SCROLLBACK, *line, strip)).collect();
        for (place, alternate) in [(schema::ON_MAIN, false), (schema::ON_ALTERNATE, true)] {
            for (line, row) in (0..).zip(self.rows_of(alternate)) {
                strips.extend(row.strips().iter().map(|strip| (place, line, strip)));
            }
        }
        for row in 0..if self.is_synchronizing() { self.rows } else { 0 } {
            let shown = self.shown_strips(row).iter();
            strips.extend(shown.map(|strip| (schema::IN_HELD_FRAME, row as u64, strip)));
        }
        let virtuals = [&named[0].virtuals, &named[1].virtuals, held]
            .map(|virtuals| virtuals.iter().flat_map(|map| map.values()));
        let placed = strips.iter().map(|(_, _, strip)| &strip.placement);
        let mut placements: Vec<_> = placed.chain(virtuals.clone().into_iter().flatten()).collect();
        placements.sort_unstable_by_key(|placement| placement.serial);
        placements.dedup_by_key(|placement| placement.serial);
        let index_of = |wanted: &Arc<Placement>| {
            placements.partition_point(|placement| placement.serial < wanted.serial) as u32
        };

        let (mut images, mut indices) = (Vec::new(), HashMap::new());
        let mut image_index = |image: &Image| {
            *indices.entry(image.address()).or_insert_with(|| {
                images.push(image.clone());
                images.len() as u32 - 1
            })
        };
        for some in placements.chunks(PER_SECTION) {
            let records = some.iter().map(|it| save_placement(it, image_index(&it.image)));
            file.record(schema::PLACEMENTS, &records.collect::<Vec<_>>());
        }
        for some in strips.chunks(PER_SECTION) {
            let records = some.iter().map(|&(place, line, strip)| {
                let (placement, first) = (index_of(&strip.placement), strip.first.into());
                schema::Strip { place, line, col: strip.col, len: strip.len, placement, first }
            });
            file.record(schema::STRIPS, &records.collect::<Vec<_>>());
        }
        let names = named.each_ref().map(|named| {
            let names = named.images.iter().map(|(&id, NamedImage { image, number, serial })| {
                schema::Name { id, number: *number, serial: *serial, image: image_index(image) }
            });
            names.collect()
        });
        for piece in images.iter().flat_map(|image| image.rgba().chunks(MAX_SECTION_BYTES)) {
            file.section(schema::PIXELS, piece);
        }
        let is_reduced = images.iter().any(|image| image.size() != image.sent_size());
        let record = schema::Store {
            serial: *serial,
            images: images.iter().map(|image| [image.width(), image.height()]).collect(),
            sent_sizes: is_reduced.then(|| images.iter().map(|it| it.sent_size().into()).collect()),
            names,
            virtuals: virtuals.map(|placements| placements.map(index_of).collect()),
        };
        file.record(schema::STORE, &record);
    }

    /// Call it once the rows are there. Returns the strips of a held frame, each with its row.
    pub(crate) fn load_images(&mut self, file: Reader<'_>) -> Result<Vec<(usize, Strip)>> {
        let Some(store) = file.records::<schema::Store>(schema::STORE).next().transpose()? else {
            return Ok(Vec::new());
        };
        require((1..u64::MAX / 2).contains(&store.serial), "an image's number is out of range")?;
        let (images, mut usage) = load_pixels(&store, file)?;
        images.iter().for_each(|image| image.charge_to(&self.images.account));
        let mut placements = Vec::<Arc<Placement>>::new();
        for records in file.records::<Vec<schema::Placement>>(schema::PLACEMENTS) {
            for record in records? {
                let earliest = placements.last().map_or(1, |last| last.serial + 1);
                usage.placements += 1;
                require(
                    (earliest..=store.serial).contains(&record.serial),
                    "placements are out of order",
                )?;
                require(
                    usage.is_within(MOST_EIGHTHS, MAX_IMAGE_STORE_BYTES),
                    "it has too many placements",
                )?;
                placements.push(Arc::new(load_placement(&record, item(&images, record.image)?)?));
            }
        }
        for (named, names) in self.images.named.iter_mut().zip(store.names) {
            for schema::Name { id, number, serial, image } in names {
                named
                    .images
                    .insert(id, NamedImage { image: item(&images, image)?, number, serial });
            }
        }
        let [main, alternate, held] =
            store.virtuals.map(|indices| load_virtuals(&indices, &placements));
        (self.images.named[0].virtuals, self.images.named[1].virtuals) = (main?, alternate?);
        (self.images.held, self.images.serial, self.images.usage) = (held?, store.serial, usage);

        let mut held_strips = Vec::new();
        for records in file.records::<Vec<schema::Strip>>(schema::STRIPS) {
            for record in records? {
                self.load_strip(&record, item(&placements, record.placement)?, &mut held_strips)?;
            }
        }
        self.trim_scrolled_images();
        self.evict_images();
        Ok(held_strips)
    }

    /// One whose row does not exist is dropped: a reader may have skipped the hidden rows.
    fn load_strip(
        &mut self,
        &schema::Strip { place, line, col, len, first, .. }: &schema::Strip,
        placement: Arc<Placement>,
        held: &mut Vec<(usize, Strip)>,
    ) -> Result<()> {
        let (cols, rows) = placement.size();
        let fits = (1..=cols.saturating_sub(first[0])).contains(&len) && first[1] < rows;
        require(fits && col < 2 * MAX_DIMENSION, "a part of an image is out of range")?;
        let strip = Strip { placement, first: first.into(), col, len };
        let row = usize::try_from(line).unwrap_or(usize::MAX);
        match place {
            schema::IN_SCROLLBACK => {
                let earliest = self.images.scrolled.back().map_or(0, |last| last.0);
                let lines = earliest..self.live_top_line();
                require(lines.contains(&line), "a part of an image is out of order")?;
                self.images.scroll_out(line, &[strip]);
            }
            schema::IN_HELD_FRAME if row < self.rows => {
                let most = self.rows * crate::limits::MAX_ROW_STRIPS;
                require(held.len() < most, "the held frame has too many images")?;
                held.push((row, strip));
            }
            schema::ON_MAIN | schema::ON_ALTERNATE => {
                if let Some(row) = self.row_of_mut(place == schema::ON_ALTERNATE, row) {
                    row.strips_mut().add(strip);
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn item<T: Clone>(items: &[T], index: u32) -> Result<T> {
    items.get(index as usize).cloned().ok_or(damaged("an image is missing"))
}

/// The sizes are checked before any pixel is read.
fn load_pixels(store: &schema::Store, file: Reader<'_>) -> Result<(Vec<Image>, Usage)> {
    let (sizes, sent_sizes) = (&store.images, store.sent_sizes.as_ref().unwrap_or(&store.images));
    let is_sound = sent_sizes.iter().flatten().all(|side| (1..=MAX_IMAGE_SIDE).contains(side));
    require(is_sound && sent_sizes.len() == sizes.len(), "an image's size is out of range")?;
    let mut usage = Usage { images: sizes.len(), ..Usage::default() };
    for &[width, height] in sizes {
        let pixels = Image::check_size(width, height);
        usage.bytes += 4 * pixels.map_err(|_| damaged("an image's size is out of range"))?;
        require(usage.is_within(MOST_EIGHTHS, MAX_IMAGE_STORE_BYTES), "it has too many images")?;
    }
    let mut sections = file.sections(schema::PIXELS);
    let load = |(&[width, height], &sent_size): (&[u32; 2], &[u32; 2])| {
        let (len, mut bytes) = (4 * width as usize * height as usize, Vec::new());
        while bytes.len() < len {
            bytes.extend(sections.next().ok_or(damaged("pixels are missing"))??);
        }
        require(bytes.len() == len, "an image has too many pixels")?;
        bytes.shrink_to_fit();
        Ok(Image::standing_for(sent_size.into(), (width, height), bytes))
    };
    Ok((sizes.iter().zip(sent_sizes).map(load).collect::<Result<_>>()?, usage))
}

fn save_placement(placement: &Placement, image: u32) -> schema::Placement {
    let Geometry { source, target, cell, cols, rows } = placement.geometry;
    let [source, target] =
        [source, target].map(|Area { x, y, width, height }| [x, y, width, height]);
    let kitty = match placement.kind {
        Kind::InCells => None,
        Kind::Kitty { image_id, placement_id, z } => {
            Some(schema::Kitty { image_id, placement_id, z })
        }
    };
    let (serial, cell, size) = (placement.serial, cell.into(), [cols, rows]);
    schema::Placement { image, serial, source, target, cell, kitty, size }
}

fn load_placement(record: &schema::Placement, image: Image) -> Result<Placement> {
    let [source, target] =
        [record.source, record.target].map(|[x, y, width, height]| Area { x, y, width, height });
    let is_sound = source.x.saturating_add(source.width) <= image.width()
        && source.y.saturating_add(source.height) <= image.height()
        && ![source.width, source.height, target.width, target.height].contains(&0)
        && !record.cell.contains(&0)
        && record.size.iter().all(|side| (1..=MAX_DIMENSION).contains(side));
    require(is_sound, "a placement is out of range")?;
    let [cols, rows] = record.size;
    let kind = match record.kitty {
        None => Kind::InCells,
        Some(schema::Kitty { image_id, placement_id, z }) => {
            Kind::Kitty { image_id, placement_id, z }
        }
    };
    let geometry = Geometry { source, target, cell: record.cell.into(), cols, rows };
    Ok(Placement { image, geometry, kind, serial: record.serial })
}

fn load_virtuals(indices: &[u32], placements: &[Arc<Placement>]) -> Result<Virtuals> {
    let mut map = BTreeMap::new();
    for &index in indices {
        let placement = item(placements, index)?;
        map.insert(
            placement.kitty_ids().ok_or(damaged("a placeholder's image has no id"))?,
            placement,
        );
    }
    Ok((!map.is_empty()).then(|| Arc::new(map)))
}

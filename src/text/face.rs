//! One face of a font file. What is costly to learn about it is learnt on first use.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use cosmic_text::fontdb::{Database, FaceInfo, Source, Style};
use cosmic_text::skrifa::raw::TableProvider;
use cosmic_text::skrifa::{FontRef, MetadataProvider, Tag};

use crate::base::report::{Error, Result};
use crate::model::words::characters::is_invisible;

/// fontdue flattens every glyph of a font on load, which takes too long for more than this.
const MOST_FLATTENED_GLYPHS: u16 = 8000;
/// The size, in pixels, that curves are flattened for. They look round up to twice that.
pub const FLATTENED_FOR: f32 = 56.0;
const LARGEST_FILE: u64 = 256 << 20;

pub struct Face {
    pub info: FaceInfo,
    /// Shared by the faces of a collection.
    file_digest: Arc<OnceLock<blake3::Hash>>,
    facts: OnceLock<FaceFacts>,
    flattened: OnceLock<Option<fontdue::Font>>,
}

#[derive(Default)]
struct FaceFacts {
    characters: Vec<RangeInclusive<u32>>,
    colour: bool,
    /// Few glyphs, each a plain outline that does not vary.
    simple: bool,
}

impl Face {
    /// The faces of a database, in which those of one file lie together.
    pub fn all_in(database: &Database) -> Vec<Self> {
        let mut file_digest = Arc::default();
        let faces = database.faces().map(|info| {
            if info.index == 0 {
                file_digest = Arc::default();
            }
            let file_digest = Arc::clone(&file_digest);
            Self { info: info.clone(), file_digest, facts: OnceLock::new(), flattened: OnceLock::new() }
        });
        faces.collect()
    }

    pub fn all_from(data: impl AsRef<[u8]> + Send + Sync + 'static) -> Vec<Self> {
        let mut database = Database::new();
        database.load_font_source(Source::Binary(Arc::new(data)));
        Self::all_in(&database)
    }

    /// The faces of a file that the user gave, all of them fit to draw with.
    pub fn open(path: &Path) -> Result<Vec<Self>> {
        let unreadable = |error| Error::io("read the font", path, &error);
        let unfit = |reason: &str| {
            Error::new(format!("cannot use the font `{}`: {reason}", path.display()))
                .help("give a whole TrueType or OpenType file (.ttf, .otf or .ttc)")
        };
        let metadata = std::fs::metadata(path).map_err(unreadable)?;
        if !metadata.is_file() {
            return Err(unfit("it is not a file"));
        } else if metadata.len() > LARGEST_FILE {
            return Err(unfit("it is over 256 MiB"));
        }
        let data = std::fs::read(path).map_err(unreadable)?;
        match data.get(..4) {
            Some(b"wOFF" | b"wOF2") => return Err(unfit("it is a compressed web font (WOFF)")),
            Some(b"\0\x01\0\0" | b"OTTO" | b"true") => {}
            // fontdb reserves room for a collection's count of faces before it reads any, so the count must be small.
            Some(b"ttcf") if data.get(8..10) == Some(&[0, 0]) => {}
            _ => return Err(unfit("it is not a font")),
        }
        let faces = Self::all_from(data);
        if faces.is_empty() || !faces.iter().all(|face| face.with_font(is_whole) == Some(true)) {
            return Err(unfit("it is damaged or cut short"));
        }
        Ok(faces)
    }

    pub fn family(&self) -> &str {
        self.info.families.first().map_or("", |(name, _)| name)
    }

    pub fn is_slanted(&self) -> bool {
        self.info.style != Style::Normal
    }

    pub fn is_colour(&self) -> bool {
        self.facts().colour
    }

    /// Whether it can show `c`.
    pub fn has(&self, c: char) -> bool {
        let ranges = &self.facts().characters;
        let listed = |c: char| {
            let nearest = ranges.partition_point(|range| *range.end() < u32::from(c));
            ranges.get(nearest).is_some_and(|range| range.contains(&u32::from(c)))
        };
        // The shaper makes every kind of space out of the ordinary one.
        if c.is_whitespace() { listed(' ') } else { is_invisible(c) || listed(c) }
    }

    pub fn covers(&self, cluster: &str) -> bool {
        cluster.chars().all(|c| self.has(c))
    }

    /// Adds the contents of its file, and which face of them it is.
    pub fn identify(&self, hasher: &mut blake3::Hasher) {
        let digest = self.file_digest.get_or_init(|| self.with_data(blake3::hash).unwrap_or(blake3::hash(&[])));
        hasher.update(digest.as_bytes()).update(&self.info.index.to_le_bytes());
    }

    /// The face as fontdue draws it, if it is one that fontdue draws well.
    pub fn flattened(&self) -> Option<&fontdue::Font> {
        let settings =
            fontdue::FontSettings { collection_index: self.info.index, scale: FLATTENED_FOR, load_substitutions: true };
        let flatten = || self.with_data(|data| fontdue::Font::from_bytes(data, settings).ok()).flatten();
        self.flattened.get_or_init(|| self.facts().simple.then(flatten).flatten()).as_ref()
    }

    fn facts(&self) -> &FaceFacts {
        self.facts.get_or_init(|| {
            self.with_font(|font| is_whole(font).then(|| read_facts(font))).flatten().unwrap_or_default()
        })
    }

    fn with_data<T>(&self, read: impl FnOnce(&[u8]) -> T) -> Option<T> {
        let mut database = Database::new();
        let id = database.push_face_info(self.info.clone());
        database.with_face_data(id, |data, _| read(data))
    }

    fn with_font<T>(&self, read: impl FnOnce(&FontRef) -> T) -> Option<T> {
        self.with_data(|data| FontRef::from_index(data, self.info.index).ok().map(|font| read(&font)))?
    }
}

fn has_table(font: &FontRef, tags: &[&[u8; 4]]) -> bool {
    tags.iter().any(|tag| font.table_data(Tag::new(tag)).is_some())
}

fn is_whole(font: &FontRef) -> bool {
    let records = font.table_directory.table_records();
    records.iter().all(|record| record.length() == 0 || font.table_data(record.tag()).is_some())
        && font.head().is_ok_and(|head| (16..=16384).contains(&head.units_per_em()))
        && font.hmtx().is_ok()
        && font.charmap().has_map()
        && has_table(font, &[b"glyf", b"CFF ", b"CFF2", b"CBDT", b"sbix"])
}

fn read_facts(font: &FontRef) -> FaceFacts {
    // swash cannot paint the gradients of COLR version 1, and such emoji have no outline to fall back on.
    let gradients = font.colr().is_ok_and(|table| table.num_base_glyph_records() == 0);
    let mut characters: Vec<RangeInclusive<u32>> = Vec::new();
    let mapped = font.charmap().mappings().take(char::MAX as usize).filter(|(_, glyph)| glyph.to_u32() != 0);
    for (code, _) in mapped.filter(|&(code, _)| !gradients || code < 0x2190) {
        match characters.last_mut() {
            Some(range) if range.end().checked_add(1) == Some(code) => *range = *range.start()..=code,
            _ => characters.push(code..=code),
        }
    }
    let colour = !gradients && has_table(font, &[b"COLR", b"CBDT", b"sbix"]);
    let few = font.maxp().is_ok_and(|table| table.num_glyphs() <= MOST_FLATTENED_GLYPHS);
    FaceFacts { characters, colour, simple: few && !colour && !has_table(font, &[b"fvar"]) }
}

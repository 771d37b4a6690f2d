//! The fonts that are installed, in an order that does not depend on the folders they lie in.

use std::collections::HashMap;
use std::sync::Mutex;

use cosmic_text::fontdb::{Database, Stretch};

use super::face::Face;
use crate::base::locked;
use crate::model::words::characters::{Unspaced, is_emoji};

/// Chinese, Japanese and Korean share characters but draw them differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Region {
    China,
    Japan,
    Korea,
}

impl Region {
    pub const ALL: [Self; 3] = [Self::China, Self::Japan, Self::Korea];

    pub fn of(text: &str) -> Self {
        if text.contains(|c| matches!(Unspaced::of(c), Some(Unspaced::Hiragana | Unspaced::Katakana))) {
            Self::Japan
        } else if text.contains(|c| matches!(c, '가'..='힣')) {
            Self::Korea
        } else {
            Self::China
        }
    }

    /// Whether the name of a face says that it is for this region.
    pub fn suits(self, face: &Face) -> bool {
        face.family().ends_with(match self {
            Self::China => " SC",
            Self::Japan => " JP",
            Self::Korea => " KR",
        })
    }
}

#[derive(PartialEq, Eq, Hash)]
struct FaceQuery {
    cluster: String,
    weight: u16,
    region: Region,
}

pub struct SystemFonts {
    /// The most suitable families first.
    faces: Vec<Face>,
    found: Mutex<HashMap<FaceQuery, Option<usize>>>,
}

impl SystemFonts {
    pub fn scan() -> Self {
        let mut database = Database::new();
        database.load_system_fonts();
        let mut faces = Face::all_in(&database);
        // This one has a placeholder for every character, which would hide that a font is missing.
        faces.retain(|face| !face.info.post_script_name.contains("LastResort"));
        faces.sort_by_cached_key(|face| {
            let family = face.family();
            let fitness = (!family.starts_with("Noto Sans"), !family.contains("Sans"), face.info.monospaced);
            (fitness, family.to_owned(), face.info.post_script_name.clone())
        });
        Self { faces, found: Mutex::default() }
    }

    /// The best face that has all of `cluster`. For an emoji, that is one in colour.
    pub fn find(&self, cluster: &str, weight: u16, region: Region) -> Option<&Face> {
        let mut found = locked(&self.found);
        let index = found.entry(FaceQuery { cluster: cluster.to_owned(), weight, region }).or_insert_with(|| {
            let faces = || self.faces.iter().enumerate();
            let emoji = is_emoji(cluster);
            // Looking first by name spares opening every other font.
            let named = faces().filter(|(_, face)| emoji && face.family().contains("Emoji"));
            let fit = named.chain(faces()).find(|(_, face)| face.covers(cluster) && face.is_colour() == emoji);
            let (_, first) = fit.or_else(|| faces().find(|(_, face)| face.covers(cluster)))?;

            let stem = |face| Face::family(face).rsplit_once(' ').map(|(stem, _)| stem);
            let is_related =
                |face| Face::family(face) == first.family() || region.suits(face) && stem(face) == stem(first);
            let related = faces().filter(|(_, face)| is_related(face) && face.covers(cluster));
            let best = related.min_by_key(|(_, face)| {
                let narrow_or_wide = face.info.stretch != Stretch::Normal;
                (!region.suits(face), face.is_slanted(), narrow_or_wide, face.info.weight.0.abs_diff(weight))
            });
            best.map(|(index, _)| index)
        });
        index.map(|index| &self.faces[index])
    }
}

//! Which face draws each cluster of a text: the user's, the built-in one, or the system's.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::OnceLock;

use unicode_segmentation::UnicodeSegmentation;

use super::face::Face;
use super::system::{Region, SystemFonts};
use crate::base::report::Result;
use crate::model::words::characters::{is_emoji, is_joined, one_line};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Bold,
    /// Bold too.
    Italic,
    Regular,
    FixedWidth,
}

impl Style {
    const ALL: [Self; 4] = [Self::Bold, Self::Italic, Self::Regular, Self::FixedWidth];

    pub fn weight(self) -> u16 {
        match self {
            Self::Bold | Self::Italic => 700,
            Self::Regular | Self::FixedWidth => 400,
        }
    }
}

/// Every font that text may be drawn in. A choice depends on the text alone, never on earlier ones.
pub struct Fonts {
    given: Vec<Face>,
    /// One for each style, in the order of [`Style::ALL`].
    built_in: Vec<Face>,
    system: OnceLock<SystemFonts>,
}

impl Fonts {
    /// `files` come first, in their order, then the built-in font, then those of the system.
    pub fn new(files: &[PathBuf]) -> Result<Self> {
        let mut given = Vec::new();
        for file in files {
            given.extend(Face::open(file)?);
        }
        let built_in = [
            dejavu::sans_condensed::bold(),
            dejavu::sans_condensed::bold_oblique(),
            dejavu::sans::regular(),
            dejavu::sans_mono::regular(),
        ];
        Ok(Self { given, built_in: built_in.into_iter().flat_map(Face::all_from).collect(), system: OnceLock::new() })
    }

    /// The characters of `text` that would be drawn as empty boxes, each once.
    pub fn missing(&self, text: &str) -> Vec<char> {
        if text.is_ascii() {
            return Vec::new();
        }
        let text = one_line(text);
        let mut seen = HashSet::new();
        let runs = self.runs(&text, Style::Bold).into_iter();
        let lacking = runs.flat_map(|(range, face)| text[range].chars().filter(move |&c| !face.has(c)));
        lacking.filter(|&c| seen.insert(c)).collect()
    }

    /// A hash of the contents of every font that could draw `text`, in any style and beside any other text.
    pub fn fingerprint(&self, text: &str) -> [u8; 32] {
        let mut hasher = blake3::Hasher::new();
        for face in self.given.iter().chain(&self.built_in) {
            face.identify(&mut hasher);
        }
        if !text.is_ascii() {
            let text = one_line(text);
            let clusters: BTreeSet<_> = text.graphemes(true).filter(|cluster| !cluster.is_ascii()).collect();
            for (style, region) in Style::ALL.into_iter().flat_map(|style| Region::ALL.map(|region| (style, region))) {
                let own = self.own(style, region);
                for cluster in &clusters {
                    self.choose(cluster, &own, style, region).identify(&mut hasher);
                }
            }
        }
        hasher.finalize().into()
    }

    /// The stretches of `text` that one face draws.
    pub(super) fn runs(&self, text: &str, style: Style) -> Vec<(Range<usize>, &Face)> {
        let region = Region::of(text);
        let own = self.own(style, region);
        let joining = self.for_joined_letters(text, &own, style, region);
        let mut runs: Vec<(Range<usize>, &Face)> = Vec::new();
        for (start, cluster) in text.grapheme_indices(true) {
            // A danda or a joiner is in many fonts, and belongs in that of the word before it.
            let keeps_previous = |face: &Face| {
                let is_sign = !cluster.starts_with(char::is_alphanumeric) && !is_emoji(cluster);
                is_sign && !face.is_colour() && face.covers(cluster) && !own.iter().any(|face| face.covers(cluster))
            };
            let previous = runs.last().map(|(_, face)| *face).filter(|face| keeps_previous(face));
            let settled = joining.filter(|_| is_joined(cluster)).or(previous);
            let face = settled.unwrap_or_else(|| self.choose(cluster, &own, style, region));
            match runs.last_mut() {
                Some((range, last)) if std::ptr::eq(*last, face) => range.end += cluster.len(),
                _ => runs.push((start..start + cluster.len(), face)),
            }
        }
        runs
    }

    /// Letters join only within a face, and many Arabic fonts lack some that Urdu or Pashto needs. This is a
    /// face that has all those of `text`. It is one that a single letter would get, so it is in the fingerprint.
    fn for_joined_letters<'a>(
        &'a self,
        text: &str,
        own: &[&'a Face],
        style: Style,
        region: Region,
    ) -> Option<&'a Face> {
        let letters: BTreeSet<_> = text.graphemes(true).filter(|cluster| is_joined(cluster)).collect();
        let mut tried = HashSet::new();
        let faces = letters.iter().map(|letter| self.choose(letter, own, style, region));
        let mut untried = faces.filter(|&face| tried.insert(std::ptr::from_ref(face)));
        untried.find(|face| letters.iter().all(|letter| face.covers(letter)))
    }

    pub(super) fn built_in(&self, style: Style) -> &Face {
        &self.built_in[style as usize]
    }

    /// The given and built-in faces, in the order that they are tried.
    fn own(&self, style: Style, region: Region) -> Vec<&Face> {
        let mut faces: Vec<_> = self.given.iter().collect();
        // Within a family or a collection, the face that suits the text goes first.
        faces.sort_by_cached_key(|face| {
            let first_of_family = self.given.iter().position(|other| other.family() == face.family());
            let file = first_of_family
                .map(|first_of_family| first_of_family.saturating_sub(self.given[first_of_family].info.index as usize));
            // An italic is of the same weight as the upright face that it stands beside.
            let other_weight =
                first_of_family.map(|first| self.given[first].info.weight.0.abs_diff(face.info.weight.0));
            (file, !region.suits(face), first_of_family, face.is_slanted() != (style == Style::Italic), other_weight)
        });
        faces.push(self.built_in(style));
        if style == Style::FixedWidth {
            faces.sort_by_key(|face| !face.info.monospaced);
        }
        let mut others = [Style::Bold, Style::Regular, Style::FixedWidth];
        others.sort_by_key(|other| other.weight() != style.weight());
        faces.extend(others.map(|other| self.built_in(other)));
        faces
    }

    fn choose<'a>(&'a self, cluster: &str, own: &[&'a Face], style: Style, region: Region) -> &'a Face {
        let emoji = !cluster.is_ascii() && is_emoji(cluster);
        let find = |cluster: &str| {
            let installed = || self.system.get_or_init(SystemFonts::scan).find(cluster, style.weight(), region);
            let having = || own.iter().copied().filter(|face| face.covers(cluster));
            // Many text fonts have a few emoji as line drawings, and emoji fonts have digits and a wide space.
            let fit = having().find(|face| face.is_colour() == emoji || !emoji && face.has('a'));
            let in_colour = || installed().filter(|face| emoji && face.is_colour());
            fit.or_else(in_colour).or_else(|| having().next()).or_else(installed)
        };
        let base = cluster.chars().next().map_or(0, char::len_utf8);
        find(cluster).or_else(|| find(&cluster[..base])).unwrap_or(self.built_in(style))
    }
}

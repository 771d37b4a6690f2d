//! `character.toml`.

use std::path::Path;

use serde::Deserialize;

use crate::base::report::{Error, Result};
use crate::model::cue::Side;
use crate::model::timeline::Fit;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// Which way the figure looks in its files.
    faces: Side,
    pub seat: Option<Side>,
    /// Whether the figure may be mirrored: lettering on a shirt must not be.
    mirror: bool,
    scale: f32,
    offset: [f32; 2],
}

impl Default for Settings {
    fn default() -> Self {
        Self { faces: Side::Right, seat: None, mirror: true, scale: 1.0, offset: [0.0; 2] }
    }
}

const KEYS: &str = "the keys are `faces` and `seat` (\"left\" or \"right\"), `mirror` (true or false), \
                    `scale` (0.1 to 4) and `offset` ([right, down], each from -1 to 1)";

impl Settings {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).map_err(|error| Error::io("read", path, &error))?;
        // Notepad writes a byte-order mark, and sometimes UTF-16.
        let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
        Self::parse(&text).map_err(|(at, fault)| {
            let before = &text[..text.floor_char_boundary(at)];
            let line = before.matches('\n').count() + 1;
            let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
            Error::new(format!("{}:{line}:{column}: {fault}", path.display())).help(KEYS)
        })
    }

    /// A fault comes with its byte offset.
    fn parse(text: &str) -> Result<Self, (usize, String)> {
        let settings: Self = toml::from_str(text)
            .map_err(|error| (error.span().map_or(0, |span| span.start), error.message().to_owned()))?;
        let out_of_range = |key: &str| (text.rfind(key).unwrap_or(0), format!("`{key}` is out of range"));
        if !(0.1..=4.0).contains(&settings.scale) {
            return Err(out_of_range("scale"));
        }
        if !settings.offset.iter().all(|share| (-1.0..=1.0).contains(share)) {
            return Err(out_of_range("offset"));
        }
        Ok(settings)
    }

    /// Whether the figure's files must be mirrored for it to look this way.
    pub fn mirrored_to_face(&self, way: Side) -> bool {
        self.mirror && way != self.faces
    }

    pub fn fit(&self) -> Fit {
        Fit { scale: self.scale, offset: self.offset }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_figure_is_mirrored_only_to_face_the_other_way() {
        let mirrored = |text| [Side::Left, Side::Right].map(|way| Settings::parse(text).unwrap().mirrored_to_face(way));
        assert_eq!(mirrored(""), [true, false]);
        assert_eq!(mirrored("faces = 'left'"), [false, true]);
        assert_eq!(mirrored("mirror = false"), [false, false]);
    }

    #[test]
    fn a_fault_has_its_place() {
        assert_eq!(Settings::parse("scale = 1\nfacing = 'left'").unwrap_err().0, 10);
        assert_eq!(Settings::parse("seat = 'left'\nscale = nan").unwrap_err().0, 14);
        assert!(Settings::parse("offset = [120, 0]").is_err());
    }
}

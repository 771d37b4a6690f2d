//! `location.toml`.

use std::path::Path;

use super::Entry;
use crate::base::report::Result;
use crate::base::toml_file::{self, Setting};
use crate::model::asset::Asset;
use crate::model::timeline::Acoustics;

const KEYS: [&str; 1] = ["acoustics"];
const WORDS: [(&str, Option<Acoustics>); 4] = [
    ("none", None),
    ("room", Some(Acoustics::ROOM)),
    ("hall", Some(Acoustics::HALL)),
    ("outdoors", Some(Acoustics::OUTDOORS)),
];
/// How many of a folder's sound files an error names.
const MOST_LISTED: usize = 6;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct LocationSettings {
    pub acoustics: Option<AcousticsChoice>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum AcousticsChoice {
    BuiltIn(Acoustics),
    /// An impulse response.
    File(Asset),
}

impl LocationSettings {
    /// `sounds` are the sound files beside it.
    pub(super) fn read(path: &Path, sounds: &[Entry]) -> Result<Self> {
        Self::from_file(&toml_file::read(path)?, sounds)
    }

    fn from_file(file: &[Setting], sounds: &[Entry]) -> Result<Self> {
        let mut settings = Self::default();
        for setting in file {
            match setting.key() {
                "acoustics" => settings.acoustics = acoustics(setting, sounds)?,
                _ => return Err(setting.unknown(&KEYS)),
            }
        }
        Ok(settings)
    }
}

fn acoustics(setting: &Setting, sounds: &[Entry]) -> Result<Option<AcousticsChoice>> {
    if let Some((_, built_in)) = WORDS.into_iter().find(|(word, _)| setting.is(word)) {
        return Ok(built_in.map(AcousticsChoice::BuiltIn));
    }
    let by_file_name = sounds.iter().find(|sound| setting.is(file_name(sound)));
    if let Some(sound) = by_file_name.or_else(|| sounds.iter().find(|sound| setting.is(&sound.name))) {
        return Ok(Some(AcousticsChoice::File(sound.asset.clone())));
    }
    let words = WORDS.map(|(word, _)| format!("\"{word}\"")).join(", ");
    let files: Vec<String> = sounds.iter().take(MOST_LISTED).map(|sound| format!("`{}`", file_name(sound))).collect();
    let held = if files.is_empty() { "no sound file".to_owned() } else { files.join(", ") };
    Err(setting.invalid(&format!("{words}, or the name of an impulse response in the same folder, which has {held}")))
}

fn file_name(entry: &Entry) -> &str {
    entry.asset.as_str().rsplit('/').next().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Option<AcousticsChoice>> {
        let sound = |name: &str| Entry {
            name: name.to_owned(),
            asset: Asset::file(&format!("locations/inn/{name}.wav")),
            poses: Vec::new(),
        };
        let file = toml_file::parse(text.as_bytes(), Path::new("location.toml"))?;
        Ok(LocationSettings::from_file(&file, &[sound("Old Cave\u{301}"), sound("hall")])?.acoustics)
    }

    #[test]
    fn a_word_or_a_file_is_understood_however_it_is_typed() {
        let file = |name: &str| Some(AcousticsChoice::File(Asset::file(&format!("locations/inn/{name}"))));
        for (text, expected) in [
            ("# nothing", None),
            ("acoustics = 'None'", None),
            ("Acoustics: Room.", Some(AcousticsChoice::BuiltIn(Acoustics::ROOM))),
            ("acoustics = “hall”", Some(AcousticsChoice::BuiltIn(Acoustics::HALL))),
            ("acoustics = hall.wav", file("hall.wav")),
            ("acoustics = \"old cav\u{e9}\"", file("Old Cave\u{301}.wav")),
        ] {
            assert_eq!(parse(text).unwrap(), expected, "{text}");
        }
    }

    #[test]
    fn a_fault_has_its_line_its_cause_and_its_cure() {
        for (line, cause, cure) in [
            ("accoustics = 'room'", "`accoustics` is not a key", "did you mean `acoustics`?"),
            ("acoustics = 'cellar'", "`acoustics` cannot be `cellar`", "\"outdoors\", or the name of an impulse"),
            ("acoustics = '../inn/hall.wav'", "`acoustics` cannot be `../inn/hall.wav`", ", `hall.wav`"),
        ] {
            let error = parse(&format!("# The inn\n{line}")).unwrap_err();
            assert!(error.message.starts_with(&format!("location.toml:2: {cause}")), "{error}");
            assert!(error.help.unwrap().contains(cure), "{line}");
        }
    }
}

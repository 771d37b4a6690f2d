//! `show.toml`: the settings of a whole show.

use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::catalog::Catalog;
use crate::base::report::{Error, Result, nearest};
use crate::base::toml_file::{self, Setting};
use crate::model::locale::Locale;
use crate::model::subtitle_look::{Backing, Position, SubtitleLook};
use crate::text::files_of_family;

const SUBTITLE_KEYS: [&str; 8] = ["size", "position", "colour", "box", "font", "reveal", "emphasis", "language"];
const POSITIONS: [(&str, Position); 3] =
    [("bottom", Position::Bottom), ("top", Position::Top), ("middle", Position::Middle)];

#[derive(Debug, Default, PartialEq)]
pub struct ShowSettings {
    /// What the scripts are written in.
    pub language: Option<Locale>,
    pub look: SubtitleLook,
    /// The files of the subtitles' own font, if they have one.
    pub font: Vec<PathBuf>,
    /// Whether words appear as they are spoken.
    pub reveal: bool,
    /// Whether `*not*` is italic.
    pub emphasis: bool,
}

impl ShowSettings {
    pub fn of(catalog: &Catalog) -> Result<Self> {
        match &catalog.show_file {
            Some(path) => Self::from_file(&toml_file::read(path)?, catalog),
            None => Ok(Self::default()),
        }
    }

    fn from_file(file: &[Setting], catalog: &Catalog) -> Result<Self> {
        let mut show = Self::default();
        for setting in file {
            match (setting.key(), setting.section()) {
                ("subtitles" | "subtitle", Some(section)) => show.read_subtitles(section, catalog)?,
                ("language", None) => show.language = Some(language(setting)?),
                _ => return Err(misplaced(setting)),
            }
        }
        Ok(show)
    }

    fn read_subtitles(&mut self, section: &[Setting], catalog: &Catalog) -> Result<()> {
        for setting in section {
            match setting.key() {
                "size" => self.look.size = (1000.0 * setting.number(0.25..=4.0)?).round() as u16,
                "position" => self.look.position = Some(setting.one_of(&POSITIONS)?),
                "colour" => self.look.colour = Some(setting.colour()?),
                "box" => self.look.backing = backing(setting)?,
                "font" => self.font = font_files(setting, catalog)?,
                "reveal" => self.reveal = setting.one_of(&[("word", true), ("none", false)])?,
                "emphasis" => self.emphasis = setting.flag()?,
                "language" => self.language = Some(language(setting)?),
                _ => return Err(setting.unknown(&SUBTITLE_KEYS)),
            }
        }
        Ok(())
    }
}

/// The error for what stands above the heading, or for another heading.
fn misplaced(setting: &Setting) -> Error {
    let key = setting.key();
    if setting.section().is_some() {
        setting.error(format!("`[{key}]` is not a heading of this file")).help("its one heading is `[subtitles]`")
    } else if SUBTITLE_KEYS.contains(&key) {
        setting.error(format!("`{key}` has no heading")).help("write `[subtitles]` on a line above it")
    } else if key == "subtitles" {
        setting.error("`subtitles` is a heading").help("write `[subtitles]`, and the keys on the lines below it")
    } else {
        setting.unknown(&SUBTITLE_KEYS)
    }
}

fn language(setting: &Setting) -> Result<Locale> {
    let wanted = "a language's code, such as \"en\" or \"pt_BR\"";
    let name: String = setting.name(wanted)?.nfkc().collect();
    Locale::named(name.trim_end_matches('.')).ok_or_else(|| setting.invalid(wanted))
}

fn backing(setting: &Setting) -> Result<Backing> {
    if let Ok(wanted) = setting.flag() {
        return Ok(if wanted { Backing::Box } else { Backing::Outline });
    }
    match setting.colour_and_alpha() {
        Some((colour, alpha)) => Ok(Backing::ColouredBox { colour, alpha }),
        None => Err(setting.invalid("true, false or a colour, such as \"navy\" or the half-clear \"#00000080\"")),
    }
}

/// A font is named by its file in `fonts/`, by its path from the asset folder, or by its family.
fn font_files(setting: &Setting, catalog: &Catalog) -> Result<Vec<PathBuf>> {
    let name = setting.name("the name of a font, such as \"Lobster.ttf\"")?;
    let is_named = |file: &&PathBuf| {
        [file.file_name(), file.file_stem()].into_iter().flatten().any(|part| part.eq_ignore_ascii_case(name))
    };
    let by_path = Some(catalog.root.join(name)).filter(|path| path.is_file());
    if let Some(file) = catalog.fonts.iter().find(is_named).cloned().or(by_path) {
        return Ok(vec![file]);
    }
    let files = files_of_family(name, &catalog.fonts);
    if !files.is_empty() {
        return Ok(files);
    }
    let stems = catalog.fonts.iter().filter_map(|file| file.file_stem()?.to_str());
    let help = match nearest(Path::new(name).file_stem().and_then(|stem| stem.to_str()).unwrap_or(name), stems) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("put its file in `{}`", catalog.root.join("fonts").display()),
    };
    Err(setting.error(format!("there is no font `{name}` in the asset folder or on this computer")).help(help))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::units::Rgb;

    fn parse(text: &str) -> Result<ShowSettings> {
        let catalog = Catalog { fonts: vec!["fonts/Lobster.ttf".into()], ..Catalog::default() };
        ShowSettings::from_file(&toml_file::parse(text.as_bytes(), Path::new("show.toml"))?, &catalog)
    }

    #[test]
    fn a_file_as_people_type_it_is_the_clean_file() {
        let typed = "Language: ｅｎ.\r［Subtitles］\rSize: 125%\rposition = “Top”\rcolor = #fc0\rbox = yes\rfont = lobster\r\
                     reveal = Word\remphasis = 'true'";
        let colour = Some(Rgb([255, 204, 0]));
        let look = SubtitleLook { size: 1250, position: Some(Position::Top), colour, backing: Backing::Box };
        let language = Locale::named("en");
        let expected =
            ShowSettings { language, look, font: vec!["fonts/Lobster.ttf".into()], reveal: true, emphasis: true };
        assert_eq!(parse(typed).unwrap(), expected);
        assert_eq!(parse("[subtitles]\nbox = false\nsize = 1\nreveal = 'none'").unwrap(), ShowSettings::default());
    }

    #[test]
    fn a_fault_has_its_line_its_cause_and_its_cure() {
        for (text, cause, cure) in [
            ("[subtitles]\npostion = 'top'", "`postion` is not a key", "did you mean `position`"),
            ("[subtitles]\nsize = 52", "`size` cannot be `52`", "from 0.25 to 4"),
            ("[subtitles]\ncolour = 'yelow'", "`colour` cannot be `yelow`", "#rrggbb"),
            ("[subtitles]\nbox = 'round'", "`box` cannot be `round`", "true, false or a colour"),
            ("[subtitles]\nfont = 'Lobstre.ttf'", "there is no font `Lobstre.ttf`", "did you mean `Lobster`"),
            ("\nsize = 2", "`size` has no heading", "`[subtitles]`"),
            ("\nsubtitles:", "`subtitles` is a heading", "`[subtitles]`"),
            ("\n[captions]\nsize = 2", "`[captions]` is not a heading", "`[subtitles]`"),
        ] {
            let error = parse(text).unwrap_err();
            assert!(error.message.starts_with(&format!("show.toml:2: {cause}")), "{error}");
            assert!(error.help.unwrap().contains(cure), "{text}");
        }
    }
}

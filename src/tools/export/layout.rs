//! The names of an export's files.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use crate::base::digest::Digest;
use crate::media::output_format::OutputFormat;
use crate::sound::Stem;

pub struct Layout {
    folder: PathBuf,
    /// The script's name without its extension.
    pub name: OsString,
    /// The name of the folder that holds the clips and the stems.
    media: String,
    /// The files' names in that folder: one for each shot, and one for each of [`Stem::ALL`].
    pub clips: Vec<String>,
    pub stems: Vec<String>,
}

impl Layout {
    pub fn new(folder: &Path, script: &Path, shots: usize, format: OutputFormat) -> Self {
        let name = script.file_stem().unwrap_or_default();
        let extension = format.name().to_lowercase();
        Self {
            folder: folder.to_owned(),
            name: name.to_owned(),
            media: media_folder(name),
            clips: (1..=shots).map(|number| format!("shot-{number:04}.{extension}")).collect(),
            stems: Stem::ALL.iter().map(|stem| format!("{}.wav", stem.name().to_lowercase())).collect(),
        }
    }

    pub fn timeline(&self) -> PathBuf {
        self.named("otio")
    }

    pub fn subtitles(&self) -> PathBuf {
        self.named("srt")
    }

    fn named(&self, extension: &str) -> PathBuf {
        self.folder.join(&self.name).with_added_extension(extension)
    }

    pub fn media_folder(&self) -> PathBuf {
        self.folder.join(&self.media)
    }

    pub fn media_files(&self) -> Vec<String> {
        [&self.clips[..], &self.stems].concat()
    }

    /// How the timeline refers to a clip or a stem.
    pub fn url(&self, file: &str) -> String {
        format!("{}/{file}", self.media)
    }

    /// The file that a URL refers to, if it is named as this script's clips are.
    pub fn clip_at<'u>(&self, url: &'u str) -> Option<&'u str> {
        let file = url.strip_prefix(&self.url(""))?;
        let (number, extension) = file.strip_prefix("shot-")?.split_once('.')?;
        (number.parse::<u32>().is_ok() && ["mp4", "mov"].contains(&extension)).then_some(file)
    }
}

/// Some editors read a reference as a URL and some as a path, so it has only characters that mean the same in both.
fn media_folder(name: &OsStr) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_.".contains(letter);
    let text = name.to_string_lossy();
    if text.chars().all(is_plain) {
        return format!("{text}-media");
    }
    // The digest keeps apart scripts whose names differ only in what is left out.
    let digest = Digest::of(&text).to_string();
    let words = text.split(|letter| !is_plain(letter)).filter(|word| !word.is_empty());
    Vec::from_iter(words.chain([&digest[..6], "media"])).join("-")
}

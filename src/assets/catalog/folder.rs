//! One folder's listing, without the litter that systems and sync tools leave.

use std::fs;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::Entry;
use crate::assets::frame_folder::FrameFolder;
use crate::base::report::{Diagnostic, Error, Report};
use crate::model::asset::Asset;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Picture,
    Sound,
    Font,
}

impl Kind {
    /// Formats that cannot be read are listed too, so that they get an error and not silence.
    fn extensions(self) -> &'static str {
        match self {
            Self::Picture => {
                "png apng jpg jpeg jfif webp gif bmp tif tiff heic heif avif \
                 webm mov qt mp4 m4v mkv avi mpg mpeg mts m2ts ts ogv wmv flv 3gp mxf"
            }
            Self::Sound => {
                "wav wave bwf w64 mp3 mp2 flac ogg oga opus m4a m4b m4r aac aif aiff aifc caf wma mka weba amr 3ga ac3 \
                 webm mov qt mp4 m4v mkv avi mpg mpeg mts m2ts ts ogv wmv flv 3gp mxf"
            }
            Self::Font => "ttf otf ttc otc",
        }
    }

    fn covers(self, file: &str) -> bool {
        let extension = file.rsplit_once('.').map_or("", |(_, extension)| extension);
        self.extensions().split(' ').any(|known| known.eq_ignore_ascii_case(extension))
    }

    pub fn of(file: &str) -> Option<Self> {
        [Self::Picture, Self::Sound, Self::Font].into_iter().find(|kind| kind.covers(file))
    }
}

/// macOS stores accents decomposed, and scripts are read composed.
pub fn composed(name: &str) -> String {
    name.nfc().collect()
}

/// The scan goes to a fixed depth, so a loop of links cannot trap it.
#[derive(Default)]
pub struct Folder {
    pub path: PathBuf,
    /// From the asset folder: empty, or ending in `/`.
    relative: String,
    files: Vec<String>,
    folders: Vec<String>,
}

impl Folder {
    pub fn root(path: &Path, report: &mut Report) -> Self {
        Self::read(path.to_owned(), String::new(), report)
    }

    fn read(path: PathBuf, relative: String, report: &mut Report) -> Self {
        let mut folder = Self { path, relative, ..Self::default() };
        match fs::read_dir(&folder.path) {
            Ok(listing) => listing.flatten().for_each(|item| folder.add(&item, report)),
            Err(error) => {
                let Error { message, help } = Error::io("list", &folder.path, &error);
                report.add(Diagnostic { help, ..Diagnostic::warning(message) });
            }
        }
        folder.files.sort();
        folder.folders.sort();
        folder
    }

    fn add(&mut self, item: &fs::DirEntry, report: &mut Report) {
        let name = item.file_name().to_string_lossy().into_owned();
        if name.starts_with(['.', '~']) || ["__MACOSX", "@eaDir"].contains(&name.as_str()) {
            return;
        }
        let left_out = |why: &str| Diagnostic::warning(format!("`{}{name}` is left out: {why}", self.relative));
        match fs::metadata(item.path()) {
            _ if item.file_name().to_str().is_none() => {
                report.add(left_out("its name is not valid Unicode").help("rename it"));
            }
            Ok(facts) if facts.is_dir() => self.folders.push(name),
            Ok(facts) if facts.is_file() && facts.len() > 0 => self.files.push(name),
            Err(_) if Kind::of(&name).is_some() => {
                report.add(left_out("it is a link that leads to no file").help("mend the link, or remove it"));
            }
            _ => {}
        }
    }

    fn open(&self, name: &str, report: &mut Report) -> Self {
        Self::read(self.path.join(name), format!("{}{name}/", self.relative), report)
    }

    /// The folder of this name in any case, or an empty one.
    pub fn child(&self, name: &str, report: &mut Report) -> Self {
        let exact = self.folders.iter().find(|folder| *folder == name);
        let found = exact.or_else(|| self.folders.iter().find(|folder| folder.eq_ignore_ascii_case(name)));
        found.map_or_else(Self::default, |folder| self.open(folder, report))
    }

    /// Each folder in this one, with its composed name.
    pub fn children(&self, report: &mut Report) -> Vec<(String, Self)> {
        self.folders.iter().map(|name| (composed(name), self.open(name, report))).collect()
    }

    /// Whether this is a link to a folder that it is in.
    pub fn leads_back(&self) -> bool {
        let (Ok(real), Some(Ok(above))) = (self.path.canonicalize(), self.path.parent().map(Path::canonicalize)) else {
            return false;
        };
        above.starts_with(real)
    }

    pub fn file(&self, name: &str) -> Option<PathBuf> {
        self.files.iter().find(|file| file.eq_ignore_ascii_case(name)).map(|file| self.path.join(file))
    }

    /// Each picture, then each folder of numbered frames.
    pub fn clips(&self) -> Vec<Entry> {
        let mut clips = self.entries(Kind::Picture);
        for name in self.folders.iter().filter(|name| FrameFolder::holds_frames(&self.path.join(name))) {
            clips.push(self.entry(name, name));
        }
        clips
    }

    /// Each folder in this one as an entry, with its path.
    pub fn folder_entries(&self) -> impl Iterator<Item = (Entry, PathBuf)> {
        self.folders.iter().map(|name| (self.entry(name, name), self.path.join(name)))
    }

    pub fn entries(&self, kind: Kind) -> Vec<Entry> {
        let entry = |file: &String| self.entry(file.rsplit_once('.').map_or(file, |(stem, _)| stem), file);
        self.files.iter().filter(|file| kind.covers(file)).map(entry).collect()
    }

    fn entry(&self, stem: &str, file: &str) -> Entry {
        Entry { name: composed(stem), asset: Asset::file(&format!("{}{file}", self.relative)), poses: Vec::new() }
    }
}

//! Where a new file is made, out of the catalog's sight, until it is whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::{DynamicImage, ImageError, RgbaImage};
use tempfile::{TempDir, TempPath};

use crate::base::output::move_into_place;
use crate::base::report::{Error, Result};
use crate::media::input::local_file;

const JPEG_QUALITY: u8 = 93;

/// A finished file in a [`ScratchDir`].
pub struct ScratchFile {
    pub file: PathBuf,
    pub about: String,
    /// One picture as it was recorded and as it is in the file, if it was keyed.
    pub before_and_after: Option<(RgbaImage, RgbaImage)>,
    /// Whether it is a character's clip that has kept its sound.
    pub is_in_sync: bool,
}

/// A hidden folder, which goes with all that is left in it.
pub struct ScratchDir(TempDir);

impl ScratchDir {
    /// On the disk that `folder` is on or will be on. No folder is made yet: an empty one could pass for a location.
    pub fn near(folder: &Path) -> Result<Self> {
        let existing = folder.ancestors().find(|above| above.is_dir()).unwrap_or(Path::new("."));
        let made = tempfile::Builder::new().prefix(".import-").tempdir_in(existing);
        made.map(Self).map_err(|error| Error::io("write in", existing, &error.kind().into()))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// A copy of `source`, if its extension is one of these.
    pub fn copy(&self, source: &Path, extensions: &[&str]) -> Result<Option<ScratchFile>> {
        let own = source.extension().unwrap_or_default();
        let Some(extension) = extensions.iter().find(|known| own.eq_ignore_ascii_case(known)) else { return Ok(None) };
        let mut from = local_file(source)?;
        let file = self.path(&format!("copy.{extension}"));
        let copied = File::create(&file).and_then(|mut to| io::copy(&mut from, &mut to));
        copied.map_err(|error| Error::io("copy", source, &error))?;
        Ok(Some(ScratchFile { file, about: "copied as it is".to_owned(), before_and_after: None, is_in_sync: false }))
    }

    /// Writes a PNG if `lossless`, else a JPEG.
    pub fn still(&self, picture: &DynamicImage, lossless: bool) -> Result<PathBuf> {
        let path = self.path(if lossless { "still.png" } else { "still.jpg" });
        let write = || {
            let mut file = BufWriter::new(File::create(&path)?);
            let written = match lossless {
                true => picture.write_with_encoder(PngEncoder::new(&mut file)),
                false => picture.to_rgb8().write_with_encoder(JpegEncoder::new_with_quality(&mut file, JPEG_QUALITY)),
            };
            match written {
                Err(ImageError::IoError(error)) => Err(error),
                other => other.map_err(io::Error::other).and_then(|()| file.flush()),
            }
        };
        write().map_err(|error| Error::io("write", &path, &error))?;
        Ok(path)
    }

    /// Moves a finished file into place in one step. Unless `replace`, it fails if any file is there by then.
    pub fn deliver(self, finished: &Path, to: &Path, replace: bool) -> Result<()> {
        let deliver = || {
            File::options().write(true).open(finished)?.sync_all()?;
            to.parent().map_or(Ok(()), fs::create_dir_all)?;
            let finished = TempPath::try_from_path(finished)?;
            if replace {
                move_into_place(finished, to)
            } else {
                finished.persist_noclobber(to).map_err(io::Error::from)
            }
        };
        deliver().map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists if to.symlink_metadata().is_ok() => {
                Error::new(format!("`{}` exists already", to.display())).help("add `--force` to replace it")
            }
            _ => Error::io("write", to, &error),
        })
    }
}

//! A hidden file beside each MP4 that says what it was made from and what came out. It needs no cache and no clock.

use std::fs;
use std::path::{Path, PathBuf};

use crate::base::digest::Digest;
use crate::base::output::{self, folder_of};
use crate::base::report::Result;

/// Named by a hash, because the MP4's own name may be as long as a name can be.
fn path(movie: &Path) -> PathBuf {
    let name = blake3::hash(movie.file_name().unwrap_or_default().as_encoded_bytes());
    folder_of(movie).join(format!(".foreigners-{:.16}.receipt", name.to_hex()))
}

pub fn write(movie: &Path, plan_key: Digest, checksum: Digest) -> Result<()> {
    output::write(&path(movie), format!("{plan_key} {checksum}\n").as_bytes())
}

/// The MP4's checksum, if it was made from this plan and has not been touched since.
pub fn confirm(movie: &Path, plan_key: Digest) -> Option<Digest> {
    let text = fs::read_to_string(path(movie)).ok()?;
    let (key, checksum) = text.trim_end().split_once(' ')?;
    let checksum = Digest::from_hex(checksum)?;
    (Digest::from_hex(key)? == plan_key && movie.is_file() && Digest::of_file(movie).ok()? == checksum)
        .then_some(checksum)
}

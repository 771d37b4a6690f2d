//! A folder of numbered pictures that stands for one clip, as animation programs export it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::base::digest::Digest;
use crate::base::report::{Error, Result};

const MOST_FRAMES: usize = 10_000;

const READABLE: [&str; 9] = ["png", "jpg", "jpeg", "jfif", "webp", "gif", "bmp", "tif", "tiff"];
/// Frames in these formats are listed too, so that they get an error and not silence.
const UNREADABLE: [&str; 8] = ["exr", "tga", "dpx", "psd", "heic", "heif", "avif", "jxl"];

pub struct FrameFolder {
    /// In the order of their numbers. There is at least one.
    pub frames: Vec<PathBuf>,
    /// Numbered pictures that are named in another way than the frames.
    pub left_out: Vec<PathBuf>,
}

/// A picture whose name has a number in it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Numbered {
    /// Each run of digits, as its length and its digits without leading zeros, so that 9 comes before 10.
    numbers: Vec<(usize, String)>,
    path: PathBuf,
}

impl FrameFolder {
    /// Whether the folder holds numbered frames, sound or not. None is opened.
    pub fn holds_frames(folder: &Path) -> bool {
        runs(folder).is_ok_and(|runs| !runs.is_empty())
    }

    pub fn read(folder: &Path) -> Result<Self> {
        let mut runs = runs(folder)?.into_iter();
        let Some(run) = runs.next() else {
            let message = format!("`{}` holds no numbered frames", folder.display());
            return Err(Error::new(message).help("name them as `0001.png`, `0002.png` and so on"));
        };
        if run.len() > MOST_FRAMES {
            let message = format!("`{}` has {} frames, and the limit is {MOST_FRAMES}", folder.display(), run.len());
            return Err(Error::new(message).help("keep a shorter loop, or export it as a video"));
        }
        if let Some(pair) = run.windows(2).find(|pair| pair[0].numbers == pair[1].numbers) {
            let message = format!("`{}` and `{}` are the same frame", pair[0].path.display(), pair[1].path.display());
            return Err(Error::new(message).help("remove one of them"));
        }
        Ok(Self {
            frames: run.into_iter().map(|frame| frame.path).collect(),
            left_out: runs.flatten().map(|picture| picture.path).collect(),
        })
    }
}

/// The files that the asset at `path` is made of: itself, or the frames in it.
pub fn files_of(path: &Path) -> Vec<PathBuf> {
    match runs(path) {
        Ok(runs) => runs.into_iter().take(1).flatten().map(|frame| frame.path).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// The digest of a file, or of a folder's frames in their order.
pub fn digest_of(path: &Path) -> Result<Digest> {
    if !path.is_dir() {
        return Digest::of_file(path);
    }
    let frames = FrameFolder::read(path)?.frames;
    let digests: Vec<Digest> = frames.iter().map(|frame| Digest::of_file(frame)).collect::<Result<_>>()?;
    Ok(Digest::of(&("frames", digests)))
}

/// The sets of pictures that are named alike but for their numbers, each in order, and the longest first. There are
/// none unless that one is a run of frames.
fn runs(folder: &Path) -> Result<Vec<Vec<Numbered>>> {
    let unlistable = |error| Error::io("list", folder, &error);
    let mut readable: BTreeMap<String, Vec<Numbered>> = BTreeMap::new();
    let mut unreadable = BTreeMap::new();
    for item in fs::read_dir(folder).map_err(unlistable)? {
        let item = item.map_err(unlistable)?;
        let name = item.file_name().to_string_lossy().to_lowercase();
        let Some((stem, extension)) = name.rsplit_once('.').filter(|_| !name.starts_with(['.', '~'])) else { continue };
        let by_pattern = match extension {
            _ if READABLE.contains(&extension) => &mut readable,
            _ if UNREADABLE.contains(&extension) => &mut unreadable,
            _ => continue,
        };
        let (pattern, numbers) = split_numbers(stem);
        // An empty file or a broken link is kept, so that it is an error and not a missing frame.
        if !numbers.is_empty() && !item.file_type().is_ok_and(|kind| kind.is_dir()) {
            by_pattern.entry(pattern).or_default().push(Numbered { numbers, path: item.path() });
        }
    }
    let mut runs: Vec<_> = if readable.is_empty() { unreadable } else { readable }.into_iter().collect();
    runs.sort_by_key(|(_, run)| std::cmp::Reverse(run.len()));
    // A lone `take2.png` is a picture that was put away.
    if runs.first().is_some_and(|(pattern, run)| run.len() == 1 && pattern != "/") {
        runs.clear();
    }
    for (_, run) in &mut runs {
        run.sort();
    }
    Ok(runs.into_iter().map(|(_, run)| run).collect())
}

/// The name with `/` for each run of digits, and those runs.
fn split_numbers(stem: &str) -> (String, Vec<(usize, String)>) {
    let mut pattern = String::new();
    let mut numbers = Vec::new();
    let mut rest = stem;
    while let Some(start) = rest.find(|letter: char| letter.is_ascii_digit()) {
        let after = rest[start..].trim_start_matches(|letter: char| letter.is_ascii_digit());
        let digits = rest[start..rest.len() - after.len()].trim_start_matches('0');
        pattern.extend([&rest[..start], "/"]);
        numbers.push((digits.len(), digits.to_owned()));
        rest = after;
    }
    (pattern + rest, numbers)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frames(names: &str) -> Result<String> {
        let folder = tempfile::tempdir().unwrap();
        for name in names.split('|') {
            fs::write(folder.path().join(name), "").unwrap();
        }
        let frames = FrameFolder::read(folder.path())?.frames;
        let names: Vec<_> = frames.iter().map(|frame| frame.file_name().unwrap().to_str().unwrap()).collect();
        Ok(names.join("|"))
    }

    #[test]
    fn frames_come_in_the_order_of_their_numbers() {
        for names in
            ["0.png|2.PNG|09.jpg|10.png", "Wave (9).png|wave (10).png", "v2_9_rgba.tif|v2_10_rgba.tif", "1.png"]
        {
            assert_eq!(frames(names).unwrap(), names);
        }
    }

    #[test]
    fn only_numbered_frames_count() {
        assert_eq!(frames("1.png|2.png|._1.png|poster.png|2 copy.png|3.txt|1.exr|1.webm").unwrap(), "1.png|2.png");
        for names in ["shut.png|open.png", "shut.png|open2.png", "take1.webm|take2.webm"] {
            assert!(frames(names).unwrap_err().message.contains("no numbered frames"), "{names}");
        }
        assert!(frames("1.png|01.png").unwrap_err().message.contains("are the same frame"));
    }
}

//! A folder that is one variant, with a picture or a clip for each pose of the mouth.

use std::path::{Path, PathBuf};

use super::Entry;
use super::folder::Folder;
use crate::assets::frame_folder::{self, FrameFolder};
use crate::base::digest::Digest;
use crate::base::report::{Diagnostic, Error, Report, Result};
use crate::model::asset::MouthPose;

pub struct MouthFolder {
    path: PathBuf,
    /// In the order of the poses. There is at least one.
    files: Vec<PoseFile>,
}

pub struct PoseFile {
    pub pose: MouthPose,
    /// A picture, a clip, or a folder of numbered frames.
    pub path: PathBuf,
}

impl MouthFolder {
    /// `None` unless this is a folder with a pose in it. No file is opened.
    pub fn at(path: &Path) -> Option<Self> {
        if !path.is_dir() {
            return None;
        }
        let clips = Folder::root(path, &mut Report::default()).clips();
        let mut files = Vec::new();
        for pose in MouthPose::ALL {
            for clip in clips.iter().filter(|clip| clip.name.eq_ignore_ascii_case(pose.name())) {
                files.push(PoseFile { pose, path: path.join(clip.asset.as_str()) });
            }
        }
        let folder = Self { path: path.to_owned(), files };
        // A stray `open.png` among numbered frames is passed over, as any picture with no number is.
        let is_run_of_frames = || missing_poses(&folder.poses()).is_some() && FrameFolder::holds_frames(path);
        (!folder.files.is_empty() && !is_run_of_frames()).then_some(folder)
    }

    pub fn poses(&self) -> Vec<MouthPose> {
        let mut poses: Vec<MouthPose> = self.files.iter().map(|file| file.pose).collect();
        poses.dedup();
        poses
    }

    /// All that it holds for the pose of this name.
    pub fn paths_of(self, pose: &str) -> impl Iterator<Item = PathBuf> {
        self.files.into_iter().filter(move |file| file.pose.name() == pose).map(|file| file.path)
    }

    /// One for each pose that it has, of which the first is `shut`.
    pub fn checked_files(&self) -> Result<&[PoseFile]> {
        if let Some(error) = incomplete(self.path.display(), &self.poses()) {
            return Err(error);
        }
        if let Some(pair) = self.files.windows(2).find(|pair| pair[0].pose == pair[1].pose) {
            let message = format!("`{}` and `{}` are the same pose", pair[0].path.display(), pair[1].path.display());
            return Err(Error::new(message).help("remove one of them"));
        }
        Ok(&self.files)
    }
}

/// Those that a mouth folder must have and that are not among `poses`, in words.
pub fn missing_poses(poses: &[MouthPose]) -> Option<&'static str> {
    match (poses.contains(&MouthPose::Shut), poses.contains(&MouthPose::Open)) {
        (true, true) => None,
        (true, false) => Some("`open`"),
        (false, true) => Some("`shut`"),
        (false, false) => Some("`shut` and `open`"),
    }
}

/// The fault of a mouth folder with these poses, if it lacks one that it needs.
pub fn incomplete(folder: impl std::fmt::Display, poses: &[MouthPose]) -> Option<Error> {
    let message = format!("the mouth folder `{folder}` lacks {}", missing_poses(poses)?);
    Some(Error::new(message).help("it needs a picture or a clip of each name, such as `shut.png` and `open.png`"))
}

/// Tells one who has put `shut` and `open` straight into an angle's folder why the mouth does not move.
pub fn loose_poses_note(variants: &[&Entry]) -> Option<Diagnostic> {
    let find = |pose: MouthPose| variants.iter().find(|entry| entry.name.eq_ignore_ascii_case(pose.name()));
    let shut = &find(MouthPose::Shut)?.asset;
    let open = &find(MouthPose::Open)?.asset;
    let note = Diagnostic::note(format!("`{shut}` and `{open}` are two variants, of which a line shows one"));
    Some(note.help("for a mouth that follows the voice, move both into a folder there, such as `plain/`"))
}

/// The files that the asset at `path` is made of: itself, its frames, or those of its poses.
pub fn files_of(path: &Path) -> Vec<PathBuf> {
    match MouthFolder::at(path) {
        Some(folder) => folder.files.iter().flat_map(|file| frame_folder::files_of(&file.path)).collect(),
        None => frame_folder::files_of(path),
    }
}

/// The digest of the asset at `path`, whatever it is made of.
pub fn digest_of(path: &Path) -> Result<Digest> {
    let Some(folder) = MouthFolder::at(path) else { return frame_folder::digest_of(path) };
    let mut poses = Vec::new();
    for file in &folder.files {
        poses.push((file.pose, frame_folder::digest_of(&file.path)?));
    }
    Ok(Digest::of(&("poses", poses)))
}

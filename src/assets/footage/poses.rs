//! The poses of a mouth folder as one piece of footage, so that they share one framing and one reader.
//!
//! The top bits of a frame's number say which pose it is of. They are 0 for `shut`, so whatever does not know of poses
//! sees that one.

use std::path::Path;
use std::sync::Arc;

use super::{Footage, Reader, Source};
use crate::assets::catalog::MouthFolder;
use crate::base::report::{Error, Result};
use crate::base::units::{Fps, Frames};
use crate::base::yuv::Yuva709Image;
use crate::model::asset::{Drawing, MouthPose};

const FRAME_BITS: u32 = 30;
/// Exports of one canvas at two sizes differ in shape by this much at most, from rounding.
const ASPECT_TOLERANCE: f64 = 0.01;

/// The first is `shut`. Clones share the list.
#[derive(Clone, Debug)]
pub struct Poses(Arc<[(MouthPose, Footage)]>);

impl Poses {
    pub fn shut(&self) -> &Footage {
        &self.0[0].1
    }

    /// The frame that shows a pose after `elapsed` frames of an episode. All poses keep one clock.
    pub fn frame_at(&self, pose: MouthPose, elapsed: Frames, fps: Fps) -> u32 {
        let find = |pose| self.0.iter().position(|(held, _)| *held == pose);
        let instead = if pose == MouthPose::Half { MouthPose::Open } else { MouthPose::Shut };
        let index = find(pose).or(find(instead)).unwrap_or(0);
        ((index as u32) << FRAME_BITS) | self.0[index].1.frame_at(elapsed, fps)
    }
}

impl Footage {
    pub(super) fn mouth_folder(folder: &MouthFolder) -> Result<Self> {
        let files = folder.checked_files()?;
        let mut poses: Vec<(MouthPose, Self)> = Vec::new();
        for file in files {
            let footage = if file.path.is_dir() { Self::numbered(&file.path) } else { Self::open_file(&file.path) }?;
            if let Some((_, shut)) = poses.first()
                && (footage.aspect / shut.aspect - 1.0).abs() > ASPECT_TOLERANCE
            {
                return Err(unlike_shapes(&files[0].path, &file.path));
            }
            poses.push((file.pose, footage));
        }
        Ok(Self::of_poses(poses))
    }

    pub(super) fn drawn_figure(drawing: &Drawing) -> Self {
        Self::of_poses(drawing.poses().iter().map(|&pose| (pose, Self::drawn(drawing.clone(), pose))).collect())
    }

    fn of_poses(poses: Vec<(MouthPose, Self)>) -> Self {
        let shut = &poses[0].1;
        Self {
            times: shut.times.clone(),
            aspect: shut.aspect,
            has_alpha: poses.iter().all(|(_, footage)| footage.has_alpha),
            warnings: poses.iter().flat_map(|(_, footage)| footage.warnings.clone()).collect(),
            source: Source::Poses(Poses(poses.into())),
        }
    }

    /// Whether it is a mouth folder whose `shut` is a still. A clip has its own movement.
    pub fn breathes(&self) -> bool {
        matches!(self.source, Source::Poses(_)) && self.duration().is_none()
    }
}

fn unlike_shapes(one: &Path, other: &Path) -> Error {
    Error::new(format!("the poses `{}` and `{}` differ in shape", one.display(), other.display()))
        .help("export them again on one canvas, with trimming or cropping to the content turned off")
}

pub struct PosesReader {
    poses: Poses,
    zoom: f64,
    /// A clip keeps its place while another pose shows, since a mouth comes back to it within a few frames.
    readers: Box<[Option<Reader>; MouthPose::ALL.len()]>,
}

impl PosesReader {
    pub fn new(poses: Poses, zoom: f64) -> Self {
        Self { poses, zoom, readers: Default::default() }
    }

    pub fn frame(&mut self, number: u32) -> Result<Yuva709Image> {
        let index = (number >> FRAME_BITS) as usize;
        let footage = &self.poses.0[index].1;
        let mut reader = match self.readers[index].take() {
            Some(reader) => reader,
            None => footage.close_reader(self.zoom)?,
        };
        let image = reader.frame(number % (1 << FRAME_BITS));
        if footage.duration().is_some() {
            self.readers[index] = Some(reader);
        }
        image
    }
}

//! Tells of pictures in a variant's folder that are never shown, because they are neither poses nor numbered frames.

use std::path::Path;

use super::Entry;
use super::folder::Folder;
use crate::base::report::{Diagnostic, Report};
use crate::model::asset::MouthPose;

const MOST_NAMED: usize = 4;

/// For the `folder` at `path`, which is not one of numbered frames.
pub fn note(folder: &Entry, path: &Path) -> Option<Diagnostic> {
    let mut clips = Folder::root(path, &mut Report::default()).clips();
    clips.retain(|clip| !MouthPose::ALL.iter().any(|pose| clip.name.eq_ignore_ascii_case(pose.name())));
    let mut names: Vec<String> = clips.iter().take(MOST_NAMED).map(|clip| format!("`{}`", clip.asset)).collect();
    if clips.len() > MOST_NAMED {
        names.push(format!("{} more", clips.len() - MOST_NAMED));
    }
    let subject = match names.split_last()? {
        (only, []) => format!("{only} is"),
        (last, others) => format!("{} and {last} are", others.join(", ")),
    };
    let help = "the poses of a mouth folder are named `shut`, `open`, `half` and `blink`, as in `shut.png`; \
                to put a file or folder away, start its name with `~`";
    Some(Diagnostic::note(format!("in `{}`, {subject} not used", folder.asset)).help(help))
}

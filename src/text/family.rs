//! Finds a font by the name that a font menu shows.

use std::path::PathBuf;

use cosmic_text::fontdb::{Database, FaceInfo, Source, Stretch, Style};

use super::face::Face;

/// The upright and the italic file of a family, in the weight nearest to bold: from `given`, or else the system's.
pub fn files_of_family(name: &str, given: &[PathBuf]) -> Vec<PathBuf> {
    let mut faces = Vec::new();
    for file in given {
        // A damaged file is reported when the show's fonts are opened.
        faces.extend(Face::open(file).into_iter().flatten().map(|face| (face.info, file.clone())));
    }
    let files = best_files(name, &faces);
    if !files.is_empty() {
        return files;
    }
    let mut system = Database::new();
    system.load_system_fonts();
    let with_path = |face: &FaceInfo| match &face.source {
        Source::File(path) | Source::SharedFile(path, _) => Some((face.clone(), path.clone())),
        Source::Binary(_) => None,
    };
    best_files(name, &system.faces().filter_map(with_path).collect::<Vec<_>>())
}

fn best_files(name: &str, faces: &[(FaceInfo, PathBuf)]) -> Vec<PathBuf> {
    let is_named = |face: &FaceInfo| face.families.iter().any(|(family, _)| family.eq_ignore_ascii_case(name));
    let mut files = Vec::new();
    for upright in [true, false] {
        let family = faces.iter().filter(|(face, _)| is_named(face) && (face.style == Style::Normal) == upright);
        let best = family.min_by_key(|(face, _)| {
            (face.stretch != Stretch::Normal, face.weight.0.abs_diff(700), face.post_script_name.clone())
        });
        files.extend(best.map(|(_, file)| file.clone()));
    }
    files.dedup();
    files
}

//! A folder of recordings: where each goes, and which are in the asset folder already.

mod listing;
mod names;
mod record;
mod words;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use image::ImageFormat;

use self::listing::Listing;
pub use self::listing::Unplaced;
use self::names::Namer;
use self::record::{Origin, Record};
use super::destination::{Destination, Role};
use super::options::{Request, Treatment};
use super::{Imported, Progress, import, scan};
use crate::assets::catalog::Catalog;
use crate::assets::frame_folder::FrameFolder;
use crate::base::output::folder_of;
use crate::base::report::{Diagnostic, Error, Report, Result};

/// Fewer numbered pictures than this in one folder are taken for variants.
const LEAST_FRAMES: usize = 12;

pub struct Shoot {
    pub folder: PathBuf,
    pub assets: PathBuf,
    /// For the pictures of characters. All else is filed as it is.
    pub treatment: Treatment,
    pub force: bool,
}

#[derive(Default)]
pub struct Plan {
    pub steps: Vec<Step>,
    pub unplaced: Vec<Unplaced>,
}

/// One recording that has a place.
pub struct Step {
    pub file: PathBuf,
    pub place: Destination,
    pub occupant: Occupant,
    origin: Origin,
}

/// What is in a recording's place now.
#[derive(Clone, Copy, PartialEq)]
pub enum Occupant {
    Nothing,
    /// It was imported by an earlier run.
    Itself,
    /// A recording of the same name was, but not this one.
    EarlierVersion,
    OtherFile,
}

impl Shoot {
    /// Changes nothing. No two steps have the same place.
    pub fn plan(&self) -> Result<Plan> {
        let Listing { recordings, unplaced } = Listing::of(&self.folder, &self.assets)?;
        let catalog = scan(&self.assets)?;
        let shoot_name = self.name();
        let namer = Namer::new(&catalog, &shoot_name, &recordings);
        let mut places = Places { catalog: &catalog, record: Record::read(&self.assets), given: HashMap::new() };
        let mut plan = Plan { steps: Vec::new(), unplaced };
        let mut frames = Vec::new();
        for relative in &recordings {
            let file = self.folder.join(relative);
            if frames.contains(&file) {
                continue;
            }
            let wanted = namer.place_of(relative);
            if let Some(run) = wanted.as_ref().ok().and_then(|wanted| animation_with(&file, wanted)) {
                let reason = "it holds the frames of one clip; copy it into the angle's folder".to_owned();
                plan.unplaced.push(Unplaced { file: folder_of(&file).to_owned(), reason });
                frames = run;
                continue;
            }
            let origin = Origin::of(&file, &Path::new(&shoot_name).join(relative));
            match wanted.and_then(|wanted| places.give(&wanted, &file, &origin)) {
                Ok((place, occupant)) => plan.steps.push(Step { file, place, occupant, origin }),
                Err(reason) => plan.unplaced.push(Unplaced { file, reason }),
            }
        }
        plan.unplaced.sort_by(|a, b| a.file.cmp(&b.file));
        Ok(plan)
    }

    pub fn skips(&self, step: &Step) -> bool {
        step.occupant != Occupant::Nothing && !self.force
    }

    pub fn import(&self, step: &Step, report: &mut Report, progress: &dyn Progress) -> Result<Imported> {
        let is_figure = matches!(step.place.role, Role::Figure { .. });
        let request = Request {
            file: step.file.clone(),
            place: step.place.clone(),
            assets: self.assets.clone(),
            treatment: if is_figure { self.treatment } else { Treatment::default() },
            compare: None,
            force: self.force,
            in_shoot: true,
        };
        let imported = import(&request, report, progress)?;
        if let Err(Error { message, help }) = Record::add(&self.assets, &step.place, &step.origin) {
            report.add(Diagnostic { help, ..Diagnostic::warning(message) });
        }
        Ok(imported)
    }

    fn name(&self) -> String {
        let folder = self.folder.canonicalize().unwrap_or_else(|_| self.folder.clone());
        folder.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }
}

/// The numbered frames that a character's picture is one of, if there are too many of them to be variants.
fn animation_with(file: &Path, place: &Destination) -> Option<Vec<PathBuf>> {
    if !matches!(place.role, Role::Figure { .. }) || ImageFormat::from_path(file).is_err() {
        return None;
    }
    let frames = FrameFolder::read(folder_of(file)).ok()?.frames;
    (frames.len() >= LEAST_FRAMES && frames.iter().any(|frame| frame == file)).then_some(frames)
}

/// The place of a single recording, if its own name tells it.
pub fn place_by_name(file: &Path, assets: &Path) -> Result<Destination> {
    let catalog = scan(assets)?;
    let name = Path::new(file.file_name().unwrap_or_default());
    Namer::new(&catalog, "", &[]).place_of(name).map_err(|reason| {
        Error::new(format!("`{}` has no place: {reason}", file.display()))
            .help("say what it is with `--as`, as in `--as mario/happy/front-34`")
    })
}

/// Gives each recording a place of its own.
struct Places<'a> {
    catalog: &'a Catalog,
    record: Record,
    /// Who has each place so far. In lower case, since some disks take two spellings for one name.
    given: HashMap<String, PathBuf>,
}

impl Places<'_> {
    /// The place that is wanted or, if another recording has it, the same with a number. Else the reason for none.
    fn give(&mut self, wanted: &Destination, file: &Path, origin: &Origin) -> Result<(Destination, Occupant), String> {
        let has_variants = !matches!(wanted.role, Role::Background { .. });
        let mut place = wanted.clone();
        for number in 2.. {
            let key = place.to_string().to_lowercase();
            if let Some(other) = self.given.get(&key) {
                if !has_variants {
                    return Err(format!("`{}` is {place} too", other.display()));
                }
            } else if let Some(occupant) = self.occupant(&place, file, origin, has_variants) {
                self.given.insert(key, file.to_owned());
                return Ok((place, occupant));
            }
            let Some(next) = Destination::new(wanted.role.clone(), &format!("{}-{number}", wanted.name(file))) else {
                break;
            };
            place = next;
        }
        Err("its name is too long".to_owned())
    }

    /// `None` if the place belongs to another recording, which this one can stand beside.
    fn occupant(&self, place: &Destination, file: &Path, origin: &Origin, has_variants: bool) -> Option<Occupant> {
        if place.rivals(&place.name(file), self.catalog).is_empty() {
            return Some(Occupant::Nothing);
        }
        match self.record.origin_of(place) {
            Some(earlier) if earlier.fingerprint == origin.fingerprint => Some(Occupant::Itself),
            Some(earlier) if earlier.path == origin.path => Some(Occupant::EarlierVersion),
            Some(_) if has_variants => None,
            _ => Some(Occupant::OtherFile),
        }
    }
}

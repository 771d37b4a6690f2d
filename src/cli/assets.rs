//! `foreigners assets`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde_json::json;

use super::options::Options;
use super::{Failure, Outcome, console};
use crate::assets::catalog::{Catalog, Collection, Entry};
use crate::base::report::{Error, Report};
use crate::episode::{self, AssetStores, Episode};
use crate::schedule::Gap;

/// List the cast, the locations and the sounds, or what a script still needs
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  foreigners assets\n  foreigners assets pilot.foreigners")]
pub struct Args {
    /// List what is still to be recorded for these scripts
    #[arg(value_name = "SCRIPT")]
    scripts: Vec<PathBuf>,
    /// Print the list as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: Args) -> Outcome {
    if args.scripts.is_empty() { holdings(&args) } else { wants(&args) }
}

fn holdings(args: &Args) -> Outcome {
    let root = args.options.assets.clone().or_else(|| Catalog::nearest_root(Path::new("."))).ok_or_else(|| {
        Error::new("there is no `assets` folder here or above")
            .help("name one with `--assets DIR`, or start a show with `foreigners init DIR`")
    })?;
    let mut report = args.options.script.report();
    let catalog = Catalog::scan(&root, &mut report)?;
    for warning in catalog.variants().filter_map(Entry::incomplete_warning) {
        report.add(warning);
    }
    console::show(&report)?;

    if args.json { print_json(&catalog) } else { print_text(&catalog) }
}

fn print_json(catalog: &Catalog) -> Outcome {
    let holdings = Holdings::of(catalog, &|entry| entry.name.clone());
    let mut frame_counts = BTreeMap::new();
    let mut mouths = BTreeMap::new();
    for entry in catalog.variants() {
        if entry.has_poses() {
            mouths.insert(entry.asset.as_str(), &entry.poses);
        }
        if let Some(count) = catalog.frame_count(entry) {
            frame_counts.insert(entry.asset.as_str(), count);
        }
    }
    let mut all = json!(holdings.collections);
    all["folder"] = catalog.root.to_string_lossy().into();
    all["characters"] = json!(holdings.cast);
    all["locations"] = json!(holdings.locations);
    all["sync"] = holdings.cast.keys().copied().filter(|name| has_sync(catalog, name)).collect();
    all["frames"] = json!(frame_counts);
    all["mouths"] = json!(mouths);
    console::print_json(&all)
}

fn print_text(catalog: &Catalog) -> Outcome {
    let holdings = Holdings::of(catalog, &|entry| match catalog.frame_count(entry) {
        Some(1) => format!("{} (1 frame)", entry.name),
        Some(count) => format!("{} ({count} frames)", entry.name),
        None if entry.has_poses() => {
            let poses: Vec<&str> = entry.poses.iter().map(|pose| pose.name()).collect();
            format!("{} ({})", entry.name, poses.join("/"))
        }
        None => entry.name.clone(),
    });
    let mut text = format!("{}\n", catalog.root.display());
    for (name, states) in &holdings.cast {
        let voice = if has_sync(catalog, name) { " (sync: speaks with the sound of the clips)" } else { "" };
        text += &format!("\n{name}{voice}\n");
        for (state, kinds) in states {
            text += &format!("  {state}\n{}", listed(kinds, "    "));
        }
    }
    for (name, kinds) in &holdings.locations {
        text += &format!("\n@{name}\n{}", listed(kinds, "  "));
    }
    console::print(text + "\n" + &listed(&holdings.collections, ""))
}

fn has_sync(catalog: &Catalog, character: &str) -> bool {
    catalog.characters[character].settings.as_ref().is_ok_and(|settings| settings.sync)
}

/// All that the asset folder holds, by name.
#[derive(Default)]
struct Holdings<'a> {
    /// By character, then by state.
    cast: BTreeMap<&'a str, BTreeMap<&'a str, Kinds>>,
    locations: BTreeMap<&'a str, Kinds>,
    collections: Kinds,
}

impl<'a> Holdings<'a> {
    fn of(catalog: &'a Catalog, label: &dyn Fn(&Entry) -> String) -> Self {
        let labels = |entries: &[Entry]| -> Vec<String> { entries.iter().map(label).collect() };
        let mut holdings = Self::default();
        for (name, character) in &catalog.characters {
            let states = holdings.cast.entry(name).or_default();
            for (state, held) in &character.states {
                let mut kinds: Kinds = held.clips.iter().map(|(angle, clips)| (angle.name(), labels(clips))).collect();
                kinds.insert("voice", labels(&held.voices));
                states.insert(state, kinds);
            }
        }
        for (name, location) in &catalog.locations {
            let kinds = [
                ("backgrounds", labels(&location.backgrounds)),
                ("exposition", labels(&location.expositions)),
                ("ambience", labels(&location.ambiences)),
            ];
            holdings.locations.insert(name, kinds.into());
        }
        for collection in Collection::ALL {
            holdings.collections.insert(collection.folder(), labels(catalog.collection(collection)));
        }
        let fonts = catalog.fonts.iter().filter_map(|font| Some(font.file_name()?.to_string_lossy().into_owned()));
        holdings.collections.insert("fonts", fonts.collect());
        holdings
    }
}

/// The names of the files of each kind.
type Kinds = BTreeMap<&'static str, Vec<String>>;

fn listed(kinds: &Kinds, indent: &str) -> String {
    let held = kinds.iter().filter(|(_, names)| !names.is_empty());
    held.map(|(kind, names)| format!("{indent}{kind:<12} {}\n", names.join(", "))).collect()
}

fn wants(args: &Args) -> Outcome {
    // What is missing is the answer here, and no fault.
    let options = episode::Options { stand_ins: true, ..args.options.episode()? };
    let mut stores = AssetStores::default();
    let mut gaps = BTreeSet::new();
    for script in &args.scripts {
        let mut report = Report::default();
        let episode = Episode::schedule(script, &options, &mut stores, &mut report);
        if report.has_errors() {
            console::show(&report)?;
        }
        gaps.extend(episode.ok_or(Failure::Reported)?.gaps);
    }
    let mut places: Vec<String> = gaps.iter().map(place).collect();
    places.sort();
    if args.json {
        return console::print_json(&json!({ "missing": places }));
    }
    if places.is_empty() {
        return console::print("Nothing is left to record.\n");
    }
    let list: String = places.iter().map(|place| format!("  {place}\n")).collect();
    console::print(format!(
        "Still to be recorded:\n\n{list}\nBring each in with `foreigners import FILE --as` and its name here.\n"
    ))
}

/// As `import --as` takes it.
fn place(gap: &Gap) -> String {
    match gap {
        Gap::Clip { character, state, angle } => format!("{character}/{state}/{}", angle.name()),
        Gap::Voice { character, state } => format!("{character}/{state}/voice"),
        Gap::Background { location, view } => format!("{location}/{}", view.name()),
        Gap::Named { collection, name } => format!("{}/{name}", collection.folder()),
    }
}

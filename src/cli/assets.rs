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
    console::show(&report)?;

    let names = |entries: &[Entry]| -> Vec<String> { entries.iter().map(|entry| entry.name.clone()).collect() };
    let mut cast: BTreeMap<&str, BTreeMap<&str, Kinds>> = BTreeMap::new();
    for (name, character) in &catalog.characters {
        let states = character.states.iter().map(|(state, held)| {
            let clips = held.clips.iter().map(|(angle, variants)| (angle.name(), names(variants)));
            (state.as_str(), clips.chain([("voice", names(&held.voices))]).collect())
        });
        cast.insert(name, states.collect());
    }
    let locations = catalog.locations.iter().map(|(name, location)| {
        (
            name.as_str(),
            Kinds::from([("backgrounds", names(&location.backgrounds)), ("exposition", names(&location.expositions))]),
        )
    });
    let locations: BTreeMap<&str, Kinds> = locations.collect();
    let fonts =
        catalog.fonts.iter().filter_map(|font| Some(font.file_name()?.to_string_lossy().into_owned())).collect();
    let collections: Kinds = Collection::ALL
        .map(|collection| (collection.folder(), names(catalog.collection(collection))))
        .into_iter()
        .chain([("fonts", fonts)])
        .collect();

    if args.json {
        let mut all = json!(collections);
        all["folder"] = root.to_string_lossy().into();
        all["characters"] = json!(cast);
        all["locations"] = json!(locations);
        return console::print_json(&all);
    }
    let mut text = format!("{}\n", root.display());
    for (name, states) in &cast {
        text += &format!("\n{name}\n");
        text.extend(states.iter().map(|(state, kinds)| format!("  {state}\n{}", listed(kinds, "    "))));
    }
    text.extend(locations.iter().map(|(name, kinds)| format!("\n@{name}\n{}", listed(kinds, "  "))));
    console::print(text + "\n" + &listed(&collections, ""))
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

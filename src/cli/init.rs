//! `foreigners init`.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use super::{Outcome, console};
use crate::base::report::Error;

/// Inside the program, so that `init` works wherever the program is installed.
static DEMO_PACK: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets");
const SCRIPT: &str = "pilot.foreigners";
const SCRIPT_TEXT: &str = include_str!("../../sample-scripts/pilot.foreigners");

/// Start a show: a cast, two locations, some sounds and a first script
#[derive(clap::Args)]
#[command(after_help = "Example:\n  foreigners init my-show")]
pub struct Args {
    /// The show's folder, which is made if it is not there
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn run(Args { folder }: Args) -> Outcome {
    // Demo clips that joined a show's own would change its picks, so nothing is merged either.
    if let Some(there) =
        ["assets", SCRIPT].map(|name| folder.join(name)).iter().find(|path| path.symlink_metadata().is_ok())
    {
        let message = format!("`{}` is there already, and `init` overwrites nothing", there.display());
        return Err(Error::new(message).help("name a new folder").into());
    }
    write_show(&folder).map_err(|error| Error::io("start a show in", &folder, &error))?;
    let enter = if folder == Path::new(".") { String::new() } else { format!("  cd {}\n", typed(&folder)) };
    console::conclude(format_args!(
        "Started a show in {}. Make its first episode:\n\n{enter}  foreigners render {SCRIPT}\n\n\
         Then open {SCRIPT} in any text editor. It explains itself.",
        folder.display()
    ))
}

fn write_show(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    // The pack appears whole or not at all, so that a failed `init` can be run again.
    let draft = tempfile::Builder::new().prefix(".foreigners-").tempdir_in(folder)?;
    let assets = draft.path().join("assets");
    fs::create_dir(&assets)?;
    DEMO_PACK.extract(&assets)?;
    fs::rename(assets, folder.join("assets"))?;
    fs::File::create_new(folder.join(SCRIPT))?.write_all(SCRIPT_TEXT.as_bytes())
}

/// A path as it must be typed into a shell.
fn typed(path: &Path) -> String {
    let text = path.to_string_lossy();
    let plain = text.chars().all(|c| c.is_alphanumeric() || "-_./".contains(c));
    if plain { text.into_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

//! `foreigners cache`.

use indicatif::DecimalBytes;
use serde_json::json;

use super::options::CacheFolder;
use super::{Outcome, console};
use crate::base::report::Error;
use crate::render::cache::{self, Usage};

/// Show or clear the cache of finished segments
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  foreigners cache\n  foreigners cache clear")]
pub struct Args {
    /// What to do
    #[arg(value_enum, default_value_t)]
    action: Action,
    /// The same as `cache clear`
    #[arg(long, hide = true)]
    clear: bool,
    /// Print the folder, its entries and its bytes as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    folder: CacheFolder,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Action {
    /// Say where it is and how much it holds
    #[default]
    Show,
    /// Remove all that no running render is using
    Clear,
}

pub fn run(args: Args) -> Outcome {
    let folder = args
        .folder
        .resolve()
        .ok_or_else(|| Error::new("this user has no cache folder").help("name one with `--cache-dir`"))?;
    let removed = (args.clear || args.action == Action::Clear).then(|| cache::trim(&folder, 0)).transpose()?;
    let left = cache::usage(&folder);
    if args.json {
        let folder = folder.to_string_lossy();
        let removed = removed.map(|removed| removed.entries);
        return console::print_json(
            &json!({ "folder": folder, "entries": left.entries, "bytes": left.bytes, "removed": removed }),
        );
    }
    let amount = |usage: Usage| {
        format!(
            "{} {}, {}",
            usage.entries,
            if usage.entries == 1 { "entry" } else { "entries" },
            DecimalBytes(usage.bytes)
        )
    };
    match removed {
        None => console::print(format!("{}: {}\n", folder.display(), amount(left))),
        Some(removed) if left.entries == 0 => {
            console::conclude(format_args!("{}: removed {}", folder.display(), amount(removed)))
        }
        Some(removed) => console::conclude(format_args!(
            "{}: removed {}; in use and kept: {}",
            folder.display(),
            amount(removed),
            amount(left)
        )),
    }
}

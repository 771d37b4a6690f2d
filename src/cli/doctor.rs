//! `foreigners doctor`.

use super::Outcome;

/// Report what this machine has
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Outcome {
    Err(crate::report::Error::new("this command is not built yet").into())
}

//! `foreigners run`.

use super::Outcome;

/// Run an NFSPL play
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Outcome {
    Err(crate::report::Error::new("this command is not built yet").into())
}

//! `foreigners assets`.

use super::Outcome;

/// List what the asset folder holds
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Outcome {
    Err(crate::report::Error::new("this command is not built yet").into())
}

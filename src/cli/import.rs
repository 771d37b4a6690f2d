//! `foreigners import`.

use super::Outcome;

/// File a recording in the asset folder
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Outcome {
    Err(crate::report::Error::new("this command is not built yet").into())
}

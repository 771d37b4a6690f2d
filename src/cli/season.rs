//! `foreigners season`.

use super::Outcome;

/// Render every episode of a season
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Outcome {
    Err(crate::report::Error::new("this command is not built yet").into())
}

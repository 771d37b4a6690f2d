//! `foreigners paths`.

use super::Outcome;

/// List the routes through a story
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Outcome {
    Err(crate::report::Error::new("this command is not built yet").into())
}

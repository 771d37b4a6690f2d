//! `foreigners preview`.

use super::Outcome;

/// Play an episode in a window
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Outcome {
    Err(crate::report::Error::new("this command is not built yet").into())
}

//! `foreigners storyboard`.

use super::Outcome;

/// Draw a contact sheet of an episode
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Outcome {
    Err(crate::report::Error::new("this command is not built yet").into())
}

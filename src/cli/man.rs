//! `foreigners man`.

use super::Outcome;

/// Print the manual page
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Outcome {
    Err(crate::report::Error::new("this command is not built yet").into())
}

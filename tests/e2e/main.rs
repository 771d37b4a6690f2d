//! Black-box tests of the `foreigners` program. They are one binary because linking each takes seconds.

#[allow(dead_code, unused_imports)]
mod studio;

mod desk;
mod footage;
mod import;
mod nfspl;
#[cfg(feature = "preview")]
mod preview;
mod renpy;
mod scripts;
mod season;
mod slang;
mod slurm;
mod sound;
mod stories;
mod storyboard;
mod subtitles;

//! Black-box tests of the `foreigners` program. They are one binary because linking each takes seconds.

#[allow(dead_code, unused_imports)]
mod studio;

mod cache;
mod camera;
mod cards;
mod catalog;
mod commands;
mod compositors;
mod desk;
mod eviction;
mod folders;
mod laws;
mod limits;
mod output;
mod over_the_shoulder;
mod ranges;
mod recovery;
mod shots;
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

//! Black-box tests of the `foreigners` program. They are one binary because linking each takes seconds.

mod support;

mod api;
mod architecture;
mod cache;
mod camera;
mod cards;
mod catalog;
mod colour_profiles;
mod commands;
mod compositors;
mod cutaways;
mod doctor;
mod docx;
mod encoding;
mod eviction;
mod export;
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
mod faulty_gpu;
mod folders;
mod footage;
mod formats;
mod fountain;
mod framing;
mod getting_started;
mod heif;
mod import;
mod import_key;
mod import_shoot;
mod import_sync;
mod limits;
mod lsp;
#[cfg(unix)]
mod mock_slurm;
mod mouths;
mod nfspl;
mod numbered_frames;
mod odd_recordings;
mod output;
mod output_folders;
mod output_names;
mod over_the_shoulder;
mod places;
#[cfg(feature = "preview")]
mod preview;
mod random_scripts;
mod ranges;
mod recovery;
mod renpy;
mod scripts;
mod season;
mod shaders;
mod shots;
mod slang;
#[cfg(unix)]
mod slurm;
mod sound;
mod sound_pieces;
mod sound_tracks;
mod stories;
mod storyboard;
mod subtitle_looks;
mod subtitles;
mod sync;
mod translations;
mod transparency;
mod typed_text;
mod voices;

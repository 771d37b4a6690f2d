//! Turns a plain-text screenplay and a folder of character clips into a finished MP4 episode.
#![allow(dead_code, unused_imports)]

mod asset;
mod cue;
mod floor;
mod footage;
mod media;
mod pick;
mod puppet;
mod report;
mod schedule;
mod script;
mod sound;
mod text;
mod timeline;
mod units;
mod yuv;

//! Where a recording's sound starts, beside its picture. Cameras and editors often start one before the other.

use std::path::Path;

use ffmpeg_next::{Packet, ffi, frame, media};

use crate::base::report::Result;
use crate::media::audio_in::open_decoder;
use crate::media::input::{self, damaged};

/// Frames are stored out of order, but never by this many.
const MOST_REORDERED: usize = 32;

/// The seconds from the first frame that is shown to the first sample that is decoded: negative if the sound is first.
/// `other_track` counts the file's sound tracks from 1, and `None` is the main one.
pub fn sound_delay(path: &Path, other_track: Option<usize>) -> Result<f64> {
    let mut input = input::open(path)?;
    let mut sounds = input.streams().filter(|stream| stream.parameters().medium() == media::Type::Audio);
    let sound = match other_track {
        Some(number) => sounds.nth(number - 1),
        None => input.streams().best(media::Type::Audio),
    };
    let (Some(sound), Some(picture)) = (sound, input.streams().best(media::Type::Video)) else { return Ok(0.0) };
    let mut decoder = open_decoder(sound.parameters(), sound.time_base())
        .map_err(|_| damaged(path, "its sound cannot be decoded"))?;
    let sound_tick = f64::from(sound.time_base());
    let picture_tick = f64::from(picture.time_base());
    let sound = sound.index();
    let picture = picture.index();

    let mut first_sample = None;
    let mut frames = FirstFrames::default();
    while first_sample.is_none() || frames.shown.len() < MOST_REORDERED {
        let mut packet = Packet::empty();
        if packet.read(&mut input).is_err() {
            break;
        }
        if packet.stream() == picture {
            frames.add(&packet);
        } else if packet.stream() == sound && first_sample.is_none() {
            // Only the decoder knows how much of the first packets is the encoder's run-up.
            let mut decoded = frame::Audio::empty();
            if decoder.send_packet(&packet).is_ok() && decoder.receive_frame(&mut decoded).is_ok() {
                first_sample = decoded.pts();
            }
        }
    }
    let (Some(sample), Some(&frame)) = (first_sample, frames.shown.iter().min()) else { return Ok(0.0) };
    let delay = sample as f64 * sound_tick - frame as f64 * picture_tick;
    // Matroska rounds each time to a millisecond, so a delay of one is no more than rounding.
    let is_rounding = input.format().name().starts_with("matroska") && delay.abs() < 0.0015;
    Ok(if is_rounding { 0.0 } else { delay })
}

#[derive(Default)]
struct FirstFrames {
    /// The timestamp of the first key frame. Those before it cannot be decoded.
    key: Option<i64>,
    shown: Vec<i64>,
}

impl FirstFrames {
    fn add(&mut self, packet: &Packet) {
        let Some(time) = packet.pts().or(packet.dts()) else { return };
        if packet.is_key() {
            self.key.get_or_insert(time);
        }
        // SAFETY: the packet is allocated.
        let is_cut_out = unsafe { (*ffmpeg_next::packet::Ref::as_ptr(packet)).flags } & ffi::AV_PKT_FLAG_DISCARD != 0;
        if !is_cut_out && self.key.is_some_and(|key| time >= key) {
            self.shown.push(time);
        }
    }
}

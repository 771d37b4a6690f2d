//! Writes sound as Ogg Vorbis.

use std::path::Path;

use ffmpeg_next::format::{Sample, sample};
use ffmpeg_next::{ChannelLayout, codec, frame};

use super::one_track::{OneTrack, encoder_named};
use crate::base::report::Result;
use crate::base::units::SAMPLE_RATE;

const FORMAT: Sample = Sample::F32(sample::Type::Planar);

/// Writes one or two channels of equal length at 48 kHz. `quality` runs from 0 to 10, the best.
pub fn write(path: &Path, channels: &[Vec<f32>], quality: u8) -> Result<()> {
    let layout = ChannelLayout::default(channels.len() as i32);
    let mut block = 0;
    let mut track = OneTrack::create(path, "ogg", encoder_named("libvorbis")?, |context| {
        let mut audio = context.encoder().audio()?;
        audio.set_rate(SAMPLE_RATE as i32);
        audio.set_time_base((1, SAMPLE_RATE as i32));
        audio.set_format(FORMAT);
        audio.set_channel_layout(layout);
        audio.set_flags(codec::Flags::QSCALE | codec::Flags::BITEXACT);
        let quality = (i32::from(quality) * ffmpeg_next::ffi::FF_QP2LAMBDA).to_string();
        let opened = audio.open_with([("global_quality", quality.as_str())].into_iter().collect())?;
        block = opened.frame_size() as usize;
        Ok(opened.0.0)
    })?;
    let length = channels[0].len();
    for start in (0..length).step_by(block) {
        let count = block.min(length - start);
        let mut frame = frame::Audio::new(FORMAT, count, layout);
        frame.set_rate(SAMPLE_RATE);
        frame.set_pts(Some(start as i64));
        for (index, channel) in channels.iter().enumerate() {
            frame.plane_mut::<f32>(index).copy_from_slice(&channel[start..][..count]);
        }
        track.push(&frame)?;
    }
    track.finish()
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    #[test]
    fn each_channel_comes_back_in_its_place_and_at_its_level() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tone.ogg");
        let tone: Vec<f32> = (0..24_000).map(|index| 0.5 * (index as f32 * 0.06).sin()).collect();
        write(&path, &[tone.clone(), vec![0.0; 24_000]], 4).unwrap();

        let decoded = Command::new("ffmpeg").arg("-i").arg(&path).args(["-f", "f32le", "-"]).output().unwrap().stdout;
        let samples: Vec<f32> = decoded.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)).collect();
        for index in 2_000..22_000 {
            assert!((samples[2 * index] - tone[index]).abs() < 0.05 && samples[2 * index + 1].abs() < 0.05, "{index}");
        }
    }
}

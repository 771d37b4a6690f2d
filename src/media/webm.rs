//! Writes clips, with or without transparency: VP9 in WebM, in limited-range BT.709.

use std::path::Path;
use std::time::Duration;

use ffmpeg_next::{Dictionary, Rational, color, format::Pixel, frame};

use super::one_track::{OneTrack, encoder_named};
use crate::base::report::{Error, Result};
use crate::base::units::{Fps, Size};
use crate::base::yuv::{Plane, Yuva709Image};

/// How many pixels an edge's colour is carried outward. A lossy alpha plane lets about this much show.
const BLEED: usize = 3;

/// The same on every machine, because the encoder's choices depend on it.
const FOOTAGE_THREADS: &str = "8";

/// A clip that is being written. It is complete only after [`finish`](Self::finish).
pub struct WebmWriter {
    track: OneTrack,
    size: Size,
    format: Pixel,
    frames: i64,
    /// For each plane, what lies under the transparent part: the mean of the first edge that was seen.
    hidden: [Option<u8>; 3],
}

impl WebmWriter {
    /// `crf` runs from 0, the best, to 63, the smallest.
    pub fn create(path: &Path, size: Size, fps: Fps, crf: u8) -> Result<Self> {
        Self::open(path, size, fps, Pixel::YUVA420P, &[("crf", &crf.to_string()), ("cpu-used", "4")])
    }

    /// For camera footage, which is long and full of noise: quicker to write, and quicker to seek in.
    pub fn for_footage(path: &Path, size: Size, fps: Fps, has_alpha: bool) -> Result<Self> {
        let format = if has_alpha { Pixel::YUVA420P } else { Pixel::YUV420P };
        // Colour and alpha are encoded apart, and a reader can start only where both have a key frame. With the least
        // distance equal to the greatest, neither adds one of its own and falls out of step.
        let second = fps.frames(Duration::from_secs(1)).0.to_string();
        let options = [
            ("crf", "22"),
            ("g", &second),
            ("keyint_min", &second),
            ("deadline", "realtime"),
            ("cpu-used", "6"),
            ("threads", FOOTAGE_THREADS),
            ("row-mt", "1"),
        ];
        Self::open(path, size, fps, format, &options)
    }

    fn open(path: &Path, size: Size, fps: Fps, format: Pixel, options: &[(&str, &str)]) -> Result<Self> {
        let rate = Rational::new(fps.numerator() as i32, fps.denominator() as i32);
        let track = OneTrack::create(path, "webm", encoder_named("libvpx-vp9")?, |context| {
            let mut video = context.encoder().video()?;
            video.set_width(size.width);
            video.set_height(size.height);
            video.set_format(format);
            video.set_time_base(rate.invert());
            video.set_frame_rate(Some(rate));
            video.set_bit_rate(0);
            video.set_colorspace(color::Space::BT709);
            video.set_color_primaries(color::Primaries::BT709);
            video.set_color_transfer_characteristic(color::TransferCharacteristic::BT709);
            video.set_color_range(color::Range::MPEG);
            let options = [options, &[("auto-alt-ref", "0"), ("lag-in-frames", "0")]].concat();
            Ok(video.open_with(Dictionary::from_iter(options))?.0.0)
        })?;
        Ok(Self { track, size, format, frames: 0, hidden: [None; 3] })
    }

    pub fn push(&mut self, image: &Yuva709Image) -> Result<()> {
        if image.canvas != self.size {
            return Err(Error::new(format!("a frame of {} does not fit a clip of {}", image.canvas, self.size)));
        }
        let left = image.bounds.x as usize;
        let top = image.bounds.y as usize;
        let alpha = match &image.alpha {
            Some(alpha) => alpha.padded(self.size, left, top, 0),
            None => Plane::filled(image.bounds.size(), 255).padded(self.size, left, top, 0),
        };
        let half_alpha = halved(&alpha);

        let mut frame = frame::Video::new(self.format, self.size.width, self.size.height);
        for (index, plane) in image.planes.iter().enumerate() {
            let (alpha, step) = if index == 0 { (&alpha, 1) } else { (&half_alpha, 2) };
            let mut plane = plane.padded(alpha.size, left / step, top / step, 0);
            bleed(&mut plane, alpha, &mut self.hidden[index]);
            copy_into(&mut frame, index, &plane);
        }
        if self.format == Pixel::YUVA420P {
            copy_into(&mut frame, 3, &alpha);
        }
        frame.set_pts(Some(self.frames));
        self.frames += 1;
        self.track.push(&frame)
    }

    pub fn finish(self) -> Result<()> {
        self.track.finish()
    }
}

/// Above 0 wherever any pixel of a 2x2 block is.
fn halved(alpha: &Plane) -> Plane {
    let mut half = Plane::filled(alpha.size.halved(), 0);
    for y in 0..alpha.size.height as usize {
        let row = &mut half.data[y / 2 * half.size.width as usize..];
        let (pairs, odd) = alpha.row(y).as_chunks();
        for (block, [left, right]) in row.iter_mut().zip(pairs) {
            *block |= left | right;
        }
        if let [last] = odd {
            row[pairs.len()] |= last;
        }
    }
    half
}

/// Gives transparent pixels the colour of the nearest edge, so that the codec smears nothing foreign into it.
fn bleed(plane: &mut Plane, alpha: &Plane, hidden: &mut Option<u8>) {
    let width = plane.size.width as usize;
    let mut known: Vec<bool> = alpha.data.iter().map(|&value| value > 0).collect();
    let mut edge = edge_of(&known, width);
    let sum: usize = edge.iter().map(|&index| usize::from(plane.data[index])).sum();
    *hidden = hidden.or(sum.checked_div(edge.len()).map(|mean| mean as u8));
    for _ in 0..BLEED {
        for index in std::mem::take(&mut edge) {
            for near in neighbours(index, width, known.len()) {
                if !std::mem::replace(&mut known[near], true) {
                    plane.data[near] = plane.data[index];
                    edge.push(near);
                }
            }
        }
    }
    let fill = hidden.unwrap_or(128);
    for (value, known) in plane.data.iter_mut().zip(known) {
        *value = if known { *value } else { fill };
    }
}

/// The visible pixels that are at or next to the outline. Some are listed more than once.
fn edge_of(visible: &[bool], width: usize) -> Vec<usize> {
    // Most runs of this many pixels hold no edge, which comparing them whole shows quickly.
    const RUN: usize = 64;
    let count = visible.len();
    let differs = |index: usize, step: usize| visible.get(index + step).is_some_and(|&next| next != visible[index]);
    let mut edge = Vec::new();
    for start in (0..count).step_by(RUN) {
        let end = (start + RUN).min(count);
        let repeats = |step: usize| visible.get(start + step..end + step) == Some(&visible[start..end]);
        if repeats(1) && repeats(width) {
            continue;
        }
        for index in (start..end).filter(|&index| differs(index, 1) || differs(index, width)) {
            edge.extend(neighbours(index, width, count).chain([index]).filter(|&near| visible[near]));
        }
    }
    edge
}

/// The pixels to the left, to the right, above and below, in a plane of `count`.
fn neighbours(index: usize, width: usize, count: usize) -> impl Iterator<Item = usize> {
    let left = (!index.is_multiple_of(width)).then(|| index - 1);
    let right = (!(index + 1).is_multiple_of(width)).then_some(index + 1);
    let below = Some(index + width).filter(|&below| below < count);
    [left, right, index.checked_sub(width), below].into_iter().flatten()
}

pub(super) fn copy_into(frame: &mut frame::Video, index: usize, plane: &Plane) {
    let stride = frame.stride(index);
    for (y, row) in frame.data_mut(index).chunks_mut(stride).take(plane.size.height as usize).enumerate() {
        row[..plane.size.width as usize].copy_from_slice(plane.row(y));
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use image::{Rgba, RgbaImage};

    use super::*;

    #[test]
    fn a_clip_keeps_its_frames_its_alpha_and_the_colour_of_its_edges() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a:clip.webm");
        let square = |x, y| if (11..31).contains(&x) && (11..21).contains(&y) { [255, 0, 0, 255] } else { [0; 4] };
        let image = Yuva709Image::from_rgba(&RgbaImage::from_fn(48, 32, |x, y| Rgba(square(x, y))));
        let mut writer = WebmWriter::create(&path, image.canvas, Fps::THIRTY, 20).unwrap();
        (0..5).for_each(|_| writer.push(&image).unwrap());
        writer.finish().unwrap();

        let mut ffmpeg = Command::new("ffmpeg");
        ffmpeg.args(["-c:v", "libvpx-vp9", "-i"]).arg(&path).args(["-f", "rawvideo", "-pix_fmt", "yuva420p", "-"]);
        let decoded = ffmpeg.output().unwrap();
        assert!(String::from_utf8_lossy(&decoded.stderr).contains("tv, bt709"));
        assert_eq!(decoded.stdout.len(), 5 * 48 * 32 * 5 / 2);
        let luma = &decoded.stdout[15 * 48..];
        let alpha = &decoded.stdout[48 * 32 * 3 / 2 + 15 * 48..];
        assert!(alpha[20] > 250 && alpha[9] < 5);
        // Red has a luma of 63, also under the transparent pixels beside it.
        assert!(luma[20].abs_diff(63) <= 2 && luma[9].abs_diff(63) <= 2);
    }
}

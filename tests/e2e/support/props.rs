//! Flat-coloured figures and rooms, and pure tones: assets whose right pixel or sample can be worked out by hand.
//!
//! Every path here is relative to the asset folder.

use std::f32::consts::TAU;
use std::fs;

use image::{Rgba, RgbaImage};

use super::{HEIGHT, Rgb, TestShow, WIDTH, ffmpeg_in};

pub const RED: Rgb = [220, 30, 30];
pub const BLUE: Rgb = [30, 60, 220];
pub const GREEN: Rgb = [40, 170, 70];
pub const YELLOW: Rgb = [230, 210, 60];
pub const ORANGE: Rgb = [240, 130, 20];
pub const PURPLE: Rgb = [160, 40, 200];
pub const CYAN: Rgb = [40, 200, 220];
pub const GREY: Rgb = [128; 3];
pub const WHITE: Rgb = [255; 3];
pub const BLACK: Rgb = [0; 3];

pub const CLEAR: [u8; 4] = [0; 4];

pub fn opaque([r, g, b]: Rgb) -> [u8; 4] {
    [r, g, b, 255]
}

/// How a character of this colour looks from behind.
pub fn behind(colour: Rgb) -> Rgb {
    colour.map(|level| level / 2)
}

/// A figure is a pillar, 40 px wide, in the middle of a clear 320x180 canvas, from y = 20 to the bottom.
pub fn pillar(colour: Rgb, x: u32, y: u32) -> [u8; 4] {
    if (140..180).contains(&x) && y >= 20 { opaque(colour) } else { CLEAR }
}

/// Stripes in every direction and colour: a picture in which any shift, scale or blur shows.
pub fn plaid(x: u32, y: u32) -> [u8; 4] {
    [x * 7, y * 9, (x + y) * 5, 255].map(|level| level as u8)
}

impl TestShow {
    /// One state: `front-34/a.png` in `colour`, `back-34/a.png` in `behind(colour)`, and 4 s of `audio/a.wav`.
    pub fn character(&self, name: &str, state: &str, colour: Rgb, hertz: f32) {
        let folder = format!("characters/{name}/states/{state}");
        self.figure(&format!("{folder}/front-34/a.png"), colour);
        self.figure(&format!("{folder}/back-34/a.png"), behind(colour));
        self.tone(&format!("{folder}/audio/a.wav"), hertz, 4.0, 0.25);
    }

    pub fn location(&self, name: &str, [left, right, wide]: [Rgb; 3]) {
        for (view, colour) in [("left", left), ("right", right), ("wide", wide)] {
            self.flat(&format!("locations/{name}/backgrounds/{view}.png"), colour);
        }
    }

    pub fn figure(&self, path: &str, colour: Rgb) {
        self.picture(path, (WIDTH, HEIGHT), |x, y| pillar(colour, x, y));
    }

    pub fn flat(&self, path: &str, colour: Rgb) {
        self.picture(path, (WIDTH, HEIGHT), |_, _| opaque(colour));
    }

    /// A PNG, whatever the path's extension.
    pub fn picture(&self, path: &str, (width, height): (u32, u32), pixel: impl Fn(u32, u32) -> [u8; 4]) {
        let picture = RgbaImage::from_fn(width, height, |x, y| Rgba(pixel(x, y)));
        picture.save_with_format(self.asset(path), image::ImageFormat::Png).unwrap();
    }

    /// A lossless 320x180 VP9 WebM with alpha at 30 fps, from `pixel(frame, x, y)`.
    pub fn clip(&self, path: &str, frames: u32, pixel: impl Fn(u32, u32, u32) -> [u8; 4]) {
        let encoding = "-vf scale=out_color_matrix=bt709 -pix_fmt yuva420p -colorspace bt709 \
                        -c:v libvpx-vp9 -lossless 1 -deadline realtime -cpu-used 8 -f webm";
        self.video(path, (WIDTH, HEIGHT), "30", frames, encoding, pixel);
    }

    /// Any video. `encoding` is `ffmpeg`'s output options, parted by spaces.
    pub fn video(
        &self,
        path: &str,
        (width, height): (u32, u32),
        fps: &str,
        frames: u32,
        encoding: &str,
        pixel: impl Fn(u32, u32, u32) -> [u8; 4],
    ) {
        let mut raw = Vec::new();
        for frame in 0..frames {
            for y in 0..height {
                raw.extend((0..width).flat_map(|x| pixel(frame, x, y)));
            }
        }
        let options = format!("-f rawvideo -pix_fmt rgba -s {width}x{height} -r {fps} -i - {encoding}");
        let target = format!("file:{}", self.asset(path).display());
        let arguments: Vec<&str> = options.split_whitespace().chain([target.as_str()]).collect();
        ffmpeg_in(&self.root(), &arguments, &raw);
    }

    /// A mono 48 kHz sine. `amplitude` is 1 at full scale.
    pub fn tone(&self, path: &str, hertz: f32, seconds: f32, amplitude: f32) {
        let sample = |n: u32| amplitude * (TAU * (f64::from(n) * f64::from(hertz) / 48_000.0).fract() as f32).sin();
        self.wav(path, 48_000, 1, &(0..(seconds * 48_000.0) as u32).map(sample).collect::<Vec<_>>());
    }

    /// A 16-bit WAV of interleaved samples.
    pub fn wav(&self, path: &str, rate: u32, channels: u16, samples: &[f32]) {
        let length = 2 * samples.len() as u32;
        let mut file = [
            b"RIFF".as_slice(),
            &(36 + length).to_le_bytes(),
            b"WAVEfmt \x10\0\0\0\x01\0",
            &channels.to_le_bytes(),
            &rate.to_le_bytes(),
            &(rate * 2 * u32::from(channels)).to_le_bytes(),
            &(2 * channels).to_le_bytes(),
            b"\x10\0data",
            &length.to_le_bytes(),
        ]
        .concat();
        file.extend(samples.iter().flat_map(|sample| ((sample * 32_767.0).round() as i16).to_le_bytes()));
        fs::write(self.asset(path), file).unwrap();
    }
}

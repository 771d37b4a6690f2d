//! Animated WebP, which FFmpeg cannot read.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use image::{DynamicImage, RgbImage, RgbaImage};
use image_webp::WebPDecoder;

use super::profile::Profile;
use crate::base::report::Result;
use crate::base::yuv::Yuva709Image;
use crate::media::clip::Stamps;
use crate::media::input::{damaged, local_file};
use crate::media::truncation;

/// When each frame shows, or `None` for a WebP that is not animated.
pub fn stamps(path: &Path) -> Result<Option<Stamps>> {
    // Browsers show a frame with next to no delay for a tenth of a second, and files count on it.
    let delays: Vec<u64> = truncation::webp_delays(path)?.iter().map(|&ms| if ms <= 10 { 100 } else { ms }).collect();
    let starts = delays.iter().scan(0, |time, delay| Some(std::mem::replace(time, *time + delay))).collect();
    Ok(delays.last().map(|&last| Stamps { ticks_a_second: (1000, 1), starts, last: Some(last), claimed_rate: None }))
}

/// Each frame is drawn over the one before, so an earlier frame is reached from the start.
pub struct WebpReader {
    path: PathBuf,
    decoder: WebPDecoder<BufReader<File>>,
    profile: Option<Profile>,
    canvas: Vec<u8>,
    /// How many frames have been drawn.
    drawn: u32,
}

impl WebpReader {
    pub fn open(path: &Path) -> Result<Self> {
        let decoder = WebPDecoder::new(BufReader::new(local_file(path)?)).ok().filter(WebPDecoder::is_animated);
        let mut decoder = decoder.ok_or_else(|| damaged(path, "its header cannot be read"))?;
        let icc = decoder.icc_profile().unwrap_or(None);
        let profile = icc.and_then(|icc| Profile::of_icc(&icc).unwrap_or(None));
        let canvas = vec![0; decoder.output_buffer_size().unwrap_or(0)];
        Ok(Self { path: path.to_owned(), decoder, profile, canvas, drawn: 0 })
    }

    pub fn frame(&mut self, index: u32) -> Result<Yuva709Image> {
        let count = index.saturating_add(1).min(self.decoder.num_frames());
        if count < self.drawn {
            self.decoder.reset_animation();
            self.drawn = 0;
        }
        while self.drawn < count {
            let undecodable = |_| damaged(&self.path, format!("frame {} cannot be decoded", self.drawn + 1));
            self.decoder.read_frame(&mut self.canvas).map_err(undecodable)?;
            self.drawn += 1;
        }
        let (width, height) = self.decoder.dimensions();
        let image = match self.decoder.has_alpha() {
            true => RgbaImage::from_raw(width, height, self.canvas.clone()).map(DynamicImage::from),
            false => RgbImage::from_raw(width, height, self.canvas.clone()).map(DynamicImage::from),
        };
        let mut image = image.expect("the decoder gave the canvas its size");
        if let Some(profile) = &self.profile {
            profile.apply(&mut image).map_err(|_| damaged(&self.path, "its colour profile cannot be applied"))?;
        }
        Ok(Yuva709Image::from_rgba(&image.into_rgba8()))
    }
}

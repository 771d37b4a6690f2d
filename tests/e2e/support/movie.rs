//! An MP4 as `ffmpeg` and `ffprobe` read it. Each part is decoded when it is first asked for.

use std::cell::OnceCell;
use std::fs;
use std::path::Path;
use std::process::Command;

use image::RgbImage;
use serde_json::Value;
use tempfile::TempDir;

use super::{Audio, Frame, Run, ffmpeg_in, finish};

const COPY: &str = "movie.mp4";

pub struct Movie {
    pub bytes: Vec<u8>,
    folder: TempDir,
    probe: OnceCell<Value>,
    video: OnceCell<Video>,
    audio: OnceCell<[Audio; 2]>,
}

/// Planar 4:2:0 frames in a YUV4MPEG stream.
struct Video {
    width: usize,
    height: usize,
    stream: Vec<u8>,
    header: usize,
}

const FRAME_MARK: usize = "FRAME\n".len();

pub struct Loudness {
    pub lufs: f64,
    pub true_peak: f64,
}

impl Movie {
    pub fn open(path: &Path) -> Self {
        let bytes = fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(COPY), &bytes).unwrap();
        Self { bytes, folder, probe: OnceCell::new(), video: OnceCell::new(), audio: OnceCell::new() }
    }

    /// Runs `ffmpeg` on it, with output options parted by spaces. `-map 0:s -f srt -` gives the text track.
    #[track_caller]
    pub fn convert(&self, options: &str) -> Run {
        let arguments: Vec<&str> = ["-threads", "1", "-i", COPY].into_iter().chain(options.split(' ')).collect();
        ffmpeg_in(self.folder.path(), &arguments, &[])
    }

    /// `ffprobe`'s `streams`, `format` and `chapters`.
    pub fn probe(&self) -> &Value {
        self.probe.get_or_init(|| {
            let mut command = Command::new("ffprobe");
            command.args("-v error -of json -show_streams -show_format -show_chapters".split(' '));
            command.arg(self.folder.path().join(COPY));
            finish(command).ok().json()
        })
    }

    /// The first stream that is `video`, `audio` or `subtitle`.
    pub fn stream(&self, kind: &str) -> Option<&Value> {
        self.probe()["streams"].as_array().unwrap().iter().find(|stream| stream["codec_type"] == kind)
    }

    fn video(&self) -> &Video {
        self.video.get_or_init(|| {
            let run = self.convert("-map 0:v:0 -fps_mode passthrough -f yuv4mpegpipe -");
            assert!(run.stderr.is_empty(), "the video does not decode cleanly: {}", run.stderr);
            let header = run.bytes.iter().position(|&byte| byte == b'\n').unwrap() + 1;
            let fields = str::from_utf8(&run.bytes[..header]).unwrap().split(' ');
            let side = |letter| fields.clone().find_map(|field| field.strip_prefix(letter)?.parse().ok()).unwrap();
            Video { width: side('W'), height: side('H'), header, stream: run.bytes }
        })
    }

    pub fn size(&self) -> (u32, u32) {
        (self.video().width as u32, self.video().height as u32)
    }

    /// The Y, Cb and Cr planes of each frame.
    fn pictures(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        let video = self.video();
        let frames = video.stream[video.header..].chunks_exact(FRAME_MARK + video.width * video.height * 3 / 2);
        frames.map(|frame| &frame[FRAME_MARK..])
    }

    /// How many frames decode.
    pub fn frames(&self) -> usize {
        self.pictures().len()
    }

    #[track_caller]
    pub fn planes(&self, frame: usize) -> &[u8] {
        assert!(frame < self.frames(), "no frame {frame} in {} frames", self.frames());
        let video = self.video();
        let length = self.video().width * self.video().height * 3 / 2;
        &video.stream[video.header + frame * (FRAME_MARK + length) + FRAME_MARK..][..length]
    }

    #[track_caller]
    pub fn yuv(&self, frame: usize, x: u32, y: u32) -> [u8; 3] {
        sample(self.planes(frame), self.size(), x, y)
    }

    #[track_caller]
    pub fn frame(&self, frame: usize) -> Frame {
        let planes = self.planes(frame);
        let size = self.size();
        Frame(RgbImage::from_fn(size.0, size.1, |x, y| image::Rgb(from_bt709(sample(planes, size, x, y)))))
    }

    /// The PSNR, in dB, of the frame that differs most from the same frame of `other`.
    pub fn worst_psnr(&self, other: &Self) -> f64 {
        assert_eq!((self.frames(), self.size()), (other.frames(), other.size()));
        self.pictures().zip(other.pictures()).map(|(a, b)| psnr(a, b)).fold(f64::INFINITY, f64::min)
    }

    /// The left and right channels at 48 kHz.
    pub fn channels(&self) -> &[Audio; 2] {
        self.audio.get_or_init(|| {
            let bytes = self.convert("-map 0:a:0 -f f32le -ac 2 -ar 48000 -").bytes;
            let samples = bytes.as_chunks().0.iter().map(|&sample| f32::from_le_bytes(sample));
            [0, 1].map(|channel| Audio(samples.clone().skip(channel).step_by(2).collect()))
        })
    }

    /// The left channel.
    pub fn audio(&self) -> &Audio {
        &self.channels()[0]
    }

    pub fn loudness(&self) -> Loudness {
        let log = self.convert("-v info -nostats -map 0:a:0 -af ebur128=peak=true:framelog=verbose -f null -").stderr;
        let last = |label| log.rsplit_once(label).unwrap().1.split_whitespace().next().unwrap().parse().unwrap();
        Loudness { lufs: last(" I:"), true_peak: last(" Peak:") }
    }
}

fn sample(planes: &[u8], (width, height): (u32, u32), x: u32, y: u32) -> [u8; 3] {
    let area = width * height;
    let chroma = y / 2 * (width / 2) + x / 2;
    [y * width + x, area + chroma, area + area / 4 + chroma].map(|place| planes[place as usize])
}

fn from_bt709([y, cb, cr]: [u8; 3]) -> [u8; 3] {
    let luma = (f32::from(y) - 16.0) / 219.0;
    let [cb, cr] = [cb, cr].map(|level| (f32::from(level) - 128.0) / 224.0);
    [luma + 1.5748 * cr, luma - 0.1873 * cb - 0.4681 * cr, luma + 1.8556 * cb].map(|share| (share * 255.0 + 0.5) as u8)
}

pub fn psnr(a: &[u8], b: &[u8]) -> f64 {
    assert_eq!(a.len(), b.len());
    let error: u64 = a.iter().zip(b).map(|(a, b)| u64::from(a.abs_diff(*b)).pow(2)).sum();
    10.0 * (255.0 * 255.0 * a.len() as f64 / error as f64).log10()
}

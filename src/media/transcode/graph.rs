//! A filter graph that gives one RGBA picture for each set of frames that it is fed.

use ffmpeg_next::format::Pixel;
use ffmpeg_next::frame::Video;
use ffmpeg_next::{ffi, filter};
use image::RgbaImage;

use crate::base::report::{Error, Result};
use crate::base::units::Size;
use crate::media::input;

pub struct Graph {
    graph: filter::Graph,
    sources: Vec<&'static str>,
    fed: i64,
}

impl Graph {
    /// `filters` reads each source by its name and ends in a chain with no label.
    pub fn new(sources: &[(&'static str, Size, Pixel)], filters: &str) -> Result<Self> {
        input::init();
        let build = || {
            let find = |name| filter::find(name).ok_or(ffmpeg_next::Error::FilterNotFound);
            let mut graph = filter::Graph::new();
            for &(name, size, format) in sources {
                let format = ffi::AVPixelFormat::from(format) as i32;
                graph.add(&find("buffer")?, name, &format!("video_size={size}:pix_fmt={format}:time_base=1:sar=1"))?;
            }
            graph.add(&find("buffersink")?, "out", "")?;
            let parser =
                sources.iter().try_fold(graph.input("out", 0)?, |parser, source| parser.output(source.0, 0))?;
            parser.parse(&format!("{filters},format=rgba[out]"))?;
            graph.validate().map(|()| graph)
        };
        Ok(Self { graph: build().map_err(failure)?, sources: sources.iter().map(|source| source.0).collect(), fed: 0 })
    }

    pub fn run(&mut self, frames: impl IntoIterator<Item = Video>) -> Result<RgbaImage> {
        for (name, mut frame) in self.sources.iter().zip(frames) {
            frame.set_pts(Some(self.fed));
            self.graph.get(name).expect("the source was added").source().add(&frame).map_err(failure)?;
        }
        self.fed += 1;
        let mut frame = Video::empty();
        self.graph.get("out").expect("the sink was added").sink().frame(&mut frame).map_err(failure)?;
        let mut image = RgbaImage::new(frame.width(), frame.height());
        for (row, stored) in image.chunks_mut(frame.width() as usize * 4).zip(frame.data(0).chunks(frame.stride(0))) {
            row.copy_from_slice(&stored[..row.len()]);
        }
        Ok(image)
    }
}

pub fn rgba_frame(image: &RgbaImage) -> Video {
    let mut frame = Video::new(Pixel::RGBA, image.width(), image.height());
    let stride = frame.stride(0);
    for (stored, row) in frame.data_mut(0).chunks_mut(stride).zip(image.chunks(image.width() as usize * 4)) {
        stored[..row.len()].copy_from_slice(row);
    }
    frame
}

fn failure(error: ffmpeg_next::Error) -> Error {
    Error::new(format!("FFmpeg's filters failed: {error}"))
        .help("install a full build of FFmpeg, such as your distribution's")
}

//! A filter graph that gives one frame for each that it is fed.

use ffmpeg_next::frame::Video;
use ffmpeg_next::{ffi, filter};

use crate::base::report::{Error, Result};
use crate::media::input;

pub struct Graph {
    graph: filter::Graph,
    fed: i64,
}

impl Graph {
    /// `chain` is one chain of filters, for frames of the size and format of `first`.
    pub fn new(first: &Video, chain: &str) -> Result<Self> {
        input::init();
        let build = || {
            let find = |name| filter::find(name).ok_or(ffmpeg_next::Error::FilterNotFound);
            let mut graph = filter::Graph::new();
            // SAFETY: the graph is allocated and has no filter yet. Callers run one graph on each core.
            unsafe { (*graph.as_mut_ptr()).nb_threads = 1 };
            let format = ffi::AVPixelFormat::from(first.format()) as i32;
            let source = format!("video_size={}x{}:pix_fmt={format}:time_base=1:sar=1", first.width(), first.height());
            graph.add(&find("buffer")?, "in", &source)?;
            graph.add(&find("buffersink")?, "out", "")?;
            graph.output("in", 0)?.input("out", 0)?.parse(&format!("[in]{chain}[out]"))?;
            graph.validate().map(|()| graph)
        };
        Ok(Self { graph: build().map_err(failure)?, fed: 0 })
    }

    pub fn run(&mut self, mut frame: Video) -> Result<Video> {
        frame.set_pts(Some(self.fed));
        self.fed += 1;
        self.graph.get("in").expect("the source was added").source().add(&frame).map_err(failure)?;
        let mut filtered = Video::empty();
        self.graph.get("out").expect("the sink was added").sink().frame(&mut filtered).map_err(failure)?;
        Ok(filtered)
    }
}

fn failure(error: ffmpeg_next::Error) -> Error {
    Error::new(format!("FFmpeg's filters failed: {error}"))
        .help("install a full build of FFmpeg, such as your distribution's")
}

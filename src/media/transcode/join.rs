//! Puts a clip and a sound into one file, without encoding either again.

use std::fs::File;
use std::path::Path;

use ffmpeg_next::format::context::{Input, Output, StreamIo};
use ffmpeg_next::{Dictionary, Packet, codec, encoder, format};

use crate::base::report::{Error, Result};
use crate::media::input;

#[derive(Clone, Copy)]
pub enum Container {
    /// Its sound must be Opus or Vorbis.
    Webm,
    Matroska,
}

impl Container {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Webm => "webm",
            Self::Matroska => "mkv",
        }
    }

    fn muxer(self) -> &'static str {
        match self {
            Self::Webm => "webm",
            Self::Matroska => "matroska",
        }
    }
}

/// `clip` and `sound` each hold one track.
pub fn join(clip: &Path, sound: &Path, path: &Path, container: Container) -> Result<()> {
    let mut inputs = [input::open(clip)?, input::open(sound)?];
    let file = File::create(path).map_err(|error| Error::io("write", path, &error))?;
    let copied = StreamIo::from_write_seek(file)
        .and_then(|io| format::output_to_stream(io, None, Some(container.muxer())))
        .and_then(|mut output| interleave(&mut inputs, &mut output));
    copied.map_err(|error| Error::new(format!("cannot write `{}`: {error}", path.display())))
}

fn interleave(inputs: &mut [Input; 2], output: &mut Output) -> Result<(), ffmpeg_next::Error> {
    for input in inputs.iter() {
        let from = input.stream(0).ok_or(ffmpeg_next::Error::StreamNotFound)?;
        let mut to = output.add_stream(encoder::find(codec::Id::None))?;
        to.set_parameters(from.parameters());
        to.set_avg_frame_rate(from.avg_frame_rate());
        // It holds the flag that says that the clip has alpha.
        to.set_metadata(from.metadata().to_owned());
    }
    output.write_header_with(Dictionary::from_iter([("fflags", "+bitexact")]))?;
    // How far each track has been copied, in seconds. The one that is behind goes next.
    let mut reached = [0.0, 0.0];
    while reached.iter().any(|seconds: &f64| seconds.is_finite()) {
        let track = usize::from(reached[1] < reached[0]);
        let mut packet = Packet::empty();
        match packet.read(&mut inputs[track]) {
            Err(ffmpeg_next::Error::Eof) => {
                reached[track] = f64::INFINITY;
                continue;
            }
            read => read?,
        }
        let streams = inputs[track].stream(0).zip(output.stream(track));
        let (from, to) = streams.ok_or(ffmpeg_next::Error::StreamNotFound)?;
        reached[track] = packet.pts().unwrap_or(0) as f64 * f64::from(from.time_base());
        packet.rescale_ts(from.time_base(), to.time_base());
        packet.set_stream(track);
        packet.write_interleaved(output)?;
    }
    output.write_trailer()
}

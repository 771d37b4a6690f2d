//! A file that holds a single encoded track: what the writers of clips and of sound share.

use std::fs::File;
use std::path::{Path, PathBuf};

use ffmpeg_next::format::context::{Output, StreamIo};
use ffmpeg_next::{Codec, Dictionary, Frame, Packet, codec, encoder, format};

use super::packet::is_ready;
use super::packet::write_failed;
use crate::base::report::{Error, Result};

type Outcome<T> = std::result::Result<T, ffmpeg_next::Error>;

pub(super) struct OneTrack {
    path: PathBuf,
    output: Output,
    encoder: encoder::Encoder,
}

pub(super) fn encoder_named(name: &str) -> Result<Codec> {
    super::input::init();
    encoder::find_by_name(name).ok_or_else(|| {
        Error::new(format!("this system's FFmpeg has no `{name}` encoder"))
            .help("install a full build of FFmpeg, such as your distribution's")
    })
}

impl OneTrack {
    /// `open` sets the encoder up and opens it.
    pub fn create(
        path: &Path,
        container: &str,
        codec: Codec,
        open: impl FnOnce(codec::Context) -> Outcome<encoder::Encoder>,
    ) -> Result<Self> {
        // Opened here, because FFmpeg would take a colon in the name for a protocol.
        let file = File::create(path).map_err(|error| Error::io("write", path, &error))?;
        let start = || {
            let mut output = format::output_to_stream(StreamIo::from_write_seek(file)?, None, Some(container))?;
            let mut context = codec::Context::new_with_codec(codec);
            context.set_flags(codec::Flags::GLOBAL_HEADER | codec::Flags::BITEXACT);
            let encoder = open(context)?;
            let mut stream = output.add_stream_with(&encoder)?;
            stream.set_time_base(encoder.time_base());
            stream.set_avg_frame_rate(encoder.frame_rate());
            // Otherwise the container gets a random identifier, and no two runs give the same bytes.
            output.write_header_with(Dictionary::from_iter([("fflags", "+bitexact")]))?;
            Ok(Self { path: path.to_owned(), output, encoder })
        };
        start().map_err(|error| write_failed(path, error))
    }

    pub fn push(&mut self, frame: &Frame) -> Result<()> {
        self.encoder.send_frame(frame).and_then(|()| self.drain()).map_err(|error| write_failed(&self.path, error))
    }

    pub fn finish(mut self) -> Result<()> {
        let ended = self.encoder.send_eof().and_then(|()| self.drain()).and_then(|()| self.output.write_trailer());
        ended.map_err(|error| write_failed(&self.path, error))
    }

    fn drain(&mut self) -> Outcome<()> {
        let time_base = self.output.stream(0).ok_or(ffmpeg_next::Error::StreamNotFound)?.time_base();
        let mut packet = Packet::empty();
        while is_ready(self.encoder.receive_packet(&mut packet))? {
            // libvpx gives no duration, without which the file ends one frame early.
            packet.set_duration(packet.duration().max(1));
            packet.rescale_ts(self.encoder.time_base(), time_base);
            packet.write_interleaved(&mut self.output)?;
        }
        Ok(())
    }
}

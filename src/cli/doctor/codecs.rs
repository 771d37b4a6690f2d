//! The parts of FFmpeg that the program uses, each named by the code that uses it.

use crate::base::units::{Fps, Size};
use crate::media::audio_out::SoundFormat;
use crate::media::h264;
use crate::media::output_format::OutputFormat;
use crate::media::quality::Quality;
use crate::media::support::{self, Need};

pub fn needs() -> Vec<Need> {
    let encoder = |name: &str, purpose| Need { part: name.to_owned(), purpose, is_met: support::has_encoder(name) };
    let mut needs = vec![encoder(h264::X264, "writes the picture"), encoder("aac", "writes the sound")];
    for (format, purpose) in [(OutputFormat::WebM, "writes .webm"), (OutputFormat::Mov, "writes .mov")] {
        needs.extend(format.encoders().into_iter().map(|name| encoder(name, purpose)));
    }
    needs.extend(support::decoders());
    needs.push(encoder("libvpx-vp9", "writes imported clips"));
    needs.push(encoder(SoundFormat::Opus.encoder(), "writes their sound"));
    needs.push(encoder(SoundFormat::Flac.encoder(), "writes other imported sound"));
    needs.push(support::filters());
    needs
}

/// Those that have just encoded a frame. FFmpeg also has encoders for hardware that is not here.
pub fn working_h264_encoders() -> Vec<String> {
    let works = |name: &String| {
        // Hardware refuses a very small picture.
        let size = Size::new(640, 360);
        h264::fingerprint(&h264::Format { encoder: name.clone(), quality: Quality::Draft, size, fps: Fps::THIRTY })
            .is_ok()
    };
    h264::encoders().into_iter().filter(works).collect()
}

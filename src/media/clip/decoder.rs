//! A clip's decoder, with a second one for the alpha that WebM keeps beside each VP9 packet.
//!
//! libvpx would decode both, but takes about twice as long as FFmpeg's own decoder, which knows nothing of the alpha.

use std::path::Path;

use ffmpeg_next::codec::Id;
use ffmpeg_next::format::Pixel;
use ffmpeg_next::format::stream::Stream;
use ffmpeg_next::frame::Video;
use ffmpeg_next::{Error, Packet, decoder, ffi};

use super::packets::webm_alpha;
use crate::base::report::Result;
use crate::media::packet::is_ready;
use crate::media::video_decoder;

pub struct Decoder {
    colour: decoder::Opened,
    /// For VP9 alone.
    alpha: Option<decoder::Opened>,
    /// The alpha of the last packet, as the luma of a frame. VP9 holds no frame back, so its colour comes next.
    alpha_frame: Option<Video>,
}

impl Decoder {
    /// `cure` says what to do if there is no decoder.
    pub fn open(path: &Path, stream: &Stream, cure: &str) -> Result<Self> {
        let open = || video_decoder::open(path, stream.parameters(), stream.time_base(), cure);
        let alpha = (stream.parameters().id() == Id::VP9).then(open).transpose()?;
        Ok(Self { colour: open()?, alpha, alpha_frame: None })
    }

    pub fn send_packet(&mut self, packet: &Packet) -> Result<(), Error> {
        self.alpha_frame = None;
        if let Some(decoder) = &mut self.alpha
            && let Some(bytes) = webm_alpha(packet)
        {
            decoder.send_packet(&Packet::copy(bytes))?;
            let mut frame = Video::empty();
            while is_ready(decoder.receive_frame(&mut frame))? {
                self.alpha_frame = Some(std::mem::replace(&mut frame, Video::empty()));
            }
        }
        self.colour.send_packet(packet)
    }

    pub fn send_eof(&mut self) -> Result<(), Error> {
        self.colour.send_eof()
    }

    pub fn receive_frame(&mut self, frame: &mut Video) -> Result<(), Error> {
        self.colour.receive_frame(frame)?;
        match &mut self.alpha_frame {
            Some(alpha) => attach(frame, alpha),
            None => Ok(()),
        }
    }
}

/// The format that has the same first three planes, and alpha as a fourth.
fn with_alpha(format: Pixel) -> Option<Pixel> {
    Some(match format {
        Pixel::YUV420P => Pixel::YUVA420P,
        Pixel::YUV422P => Pixel::YUVA422P,
        Pixel::YUV444P => Pixel::YUVA444P,
        Pixel::GBRP => Pixel::GBRAP,
        Pixel::YUV420P10LE => Pixel::YUVA420P10LE,
        Pixel::YUV422P10LE => Pixel::YUVA422P10LE,
        Pixel::YUV444P10LE => Pixel::YUVA444P10LE,
        Pixel::GBRP10LE => Pixel::GBRAP10LE,
        Pixel::YUV422P12LE => Pixel::YUVA422P12LE,
        Pixel::YUV444P12LE => Pixel::YUVA444P12LE,
        Pixel::GBRP12LE => Pixel::GBRAP12LE,
        _ => return None,
    })
}

/// Makes the first plane of `alpha` the fourth of `frame`, without a copy.
fn attach(frame: &mut Video, alpha: &mut Video) -> Result<(), Error> {
    // SAFETY: descriptors are static.
    let depth = |frame: &Video| frame.format().descriptor().map(|format| unsafe { (*format.as_ptr()).comp[0].depth });
    let shape = |frame: &Video| (frame.width(), frame.height(), depth(frame));
    let format = with_alpha(frame.format()).filter(|_| shape(frame) == shape(alpha)).ok_or(Error::InvalidData)?;
    // SAFETY: the plane has the size and depth that the new format asks for, and the frame keeps it alive.
    unsafe {
        let frame = &mut *frame.as_mut_ptr();
        let slot = frame.buf.iter_mut().find(|buffer| buffer.is_null()).ok_or(Error::Bug)?;
        let buffer = ffi::av_frame_get_plane_buffer(alpha.as_mut_ptr(), 0).as_mut().ok_or(Error::Bug)?;
        *slot = ffi::av_buffer_ref(buffer).as_mut().ok_or(Error::Other { errno: libc::ENOMEM })?;
        frame.data[3] = (*alpha.as_ptr()).data[0];
        frame.linesize[3] = (*alpha.as_ptr()).linesize[0];
    }
    frame.set_format(format);
    Ok(())
}

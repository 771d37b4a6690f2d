//! Listens to what an AAC encoder gives, as a player will hear it.

use ffmpeg_next::{codec, decoder, encoder, frame};

use super::audio_in::{Pcm, interleave, open_decoder};
use super::packet::{Packet, encoding_failed, is_ready};
use super::true_peak::{self, MARGIN};
use crate::base::report::Result;

/// -1.5 dBTP: meters differ by a few tenths of a decibel, and all must read -1 or less.
const CEILING: f32 = 0.841;

/// The frames that are measured at once. Quiet ones cost next to nothing.
const CELL: usize = 32;

pub struct Monitor {
    decoder: decoder::Audio,
    /// The sample frames in one packet.
    block: usize,
    pcm: Pcm,
    /// The last block, after the end of the one before.
    heard: Vec<[f32; 2]>,
}

impl Monitor {
    pub fn new(encoder: &encoder::audio::Encoder) -> Result<Self> {
        let mut parameters = codec::Parameters::from(encoder);
        // Newer decoders drop the padding, and the first packet here may be one from the middle of the sound.
        // SAFETY: the parameters are allocated.
        unsafe { (*parameters.as_mut_ptr()).initial_padding = 0 };
        let decoder = open_decoder(parameters, encoder.time_base()).map_err(encoding_failed)?;
        let block = encoder.frame_size() as usize;
        Ok(Self { decoder, block, pcm: Pcm::default(), heard: vec![[0.0; 2]; 2 * MARGIN] })
    }

    /// Decodes the next packet.
    pub fn hear(&mut self, packet: &Packet) -> Result<()> {
        self.heard.drain(..self.heard.len() - 2 * MARGIN);
        self.decoder.send_packet(&ffmpeg_next::Packet::copy(&packet.data)).map_err(encoding_failed)?;
        let mut frame = frame::Audio::empty();
        while is_ready(self.decoder.receive_frame(&mut frame)).map_err(encoding_failed)? {
            interleave(&frame, frame.samples(), &mut self.pcm);
            self.heard.extend_from_slice(self.pcm.samples.as_chunks().0);
        }
        self.heard.resize(self.block + 2 * MARGIN, [0.0; 2]);
        Ok(())
    }

    /// Decodes the next packet, and gives its true peak if that is too high.
    pub fn overshoot(&mut self, packet: &Packet) -> Result<Option<f32>> {
        self.hear(packet)?;
        let starts = (MARGIN..MARGIN + self.block).step_by(CELL);
        Ok(starts.filter_map(|start| true_peak::over::<CELL>(CEILING, &self.heard, start)).reduce(f32::max))
    }

    /// The sound of the last packet.
    pub fn last_block(&self) -> &[[f32; 2]] {
        &self.heard[2 * MARGIN..]
    }
}

//! What the first bytes of a packet tell without decoding it.

use ffmpeg_next::Packet;
use ffmpeg_next::codec::Id;
use ffmpeg_next::format::stream::Stream;
use ffmpeg_next::packet::side_data;

/// How a codec lays out its packets.
#[derive(Clone, Copy)]
pub enum Syntax {
    Vp8,
    Vp9,
    /// H.264 or HEVC: units that each follow their length, in this many bytes.
    Units(usize),
    /// Every packet has this signature at this offset.
    Signed(usize, &'static [u8]),
    Unknown,
}

impl Syntax {
    pub fn of(stream: &Stream) -> Self {
        // SAFETY: a stream always has parameters, and `extradata` is null or holds `extradata_size` bytes.
        let setup = unsafe {
            let parameters = &*(*stream.as_ptr()).codecpar;
            match usize::try_from(parameters.extradata_size) {
                Ok(size) if !parameters.extradata.is_null() => std::slice::from_raw_parts(parameters.extradata, size),
                _ => &[],
            }
        };
        let units = |at: usize| match (setup.first(), setup.get(at)) {
            (Some(1), Some(byte)) => Self::Units(usize::from(byte & 3) + 1),
            _ => Self::Unknown,
        };
        match stream.parameters().id() {
            Id::VP8 => Self::Vp8,
            Id::VP9 => Self::Vp9,
            Id::H264 => units(4),
            Id::HEVC => units(21),
            Id::PRORES => Self::Signed(4, b"icpf"),
            Id::PNG => Self::Signed(1, b"PNG"),
            _ => Self::Unknown,
        }
    }

    /// False where a packet has been overwritten or was never filled in.
    pub fn is_well_formed(self, mut bytes: &[u8]) -> bool {
        match self {
            _ if bytes.is_empty() => true,
            Self::Vp9 => bytes[0] >> 6 == 2,
            Self::Signed(at, signature) => bytes.get(at..).is_some_and(|rest| rest.starts_with(signature)),
            Self::Units(width) => {
                let mut any = false;
                // Some cameras pad a packet with zeros.
                while let Some((length, rest)) = bytes.split_at_checked(width) {
                    let length = length.iter().fold(0, |length, &byte| length << 8 | usize::from(byte));
                    let Some(rest) = rest.get(length..) else { return false };
                    (bytes, any) = (rest, any || length > 0);
                }
                any
            }
            Self::Vp8 | Self::Unknown => true,
        }
    }

    /// False for a VP8 frame that is only there for others to refer to.
    pub fn is_shown(self, bytes: &[u8]) -> bool {
        !matches!((self, bytes), (Self::Vp8, [tag, ..]) if tag & 0x10 == 0)
    }

    /// WebM's alpha is a second stream with keys of its own, which need not fall on those of the colour.
    pub fn alpha_starts_afresh(self, packet: &Packet) -> bool {
        let alpha = packet.side_data().find(|data| data.kind() == side_data::Type::MatroskaBlockAdditional);
        match (self, alpha.as_ref().map(|data| data.data())) {
            (Self::Vp8, Some([0, 0, 0, 0, 0, 0, 0, 1, tag, ..])) => tag & 1 == 0,
            (Self::Vp9, Some([0, 0, 0, 0, 0, 0, 0, 1, header, ..])) => {
                // Profile 3 has one more bit before `show_existing_frame` and `frame_type`.
                let flags = if header & 0x30 == 0x30 { 0x06 } else { 0x0c };
                header & flags == 0
            }
            _ => true,
        }
    }
}

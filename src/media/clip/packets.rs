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
    /// Units that each follow their length, in this many bytes, or else a start code.
    H264(Option<usize>),
    Hevc(Option<usize>),
    /// Every packet has this signature at this offset.
    Signed(usize, &'static [u8]),
    Unknown,
}

/// What an HEVC stream says of the alpha in its second layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlphaLayer {
    Premultiplied,
    /// Straight, or not stated.
    Other,
}

/// What the decoder needs before the first packet.
fn setup<'a>(stream: &'a Stream) -> &'a [u8] {
    // SAFETY: a stream always has parameters, and `extradata` is null or holds `extradata_size` bytes.
    unsafe {
        let parameters = &*(*stream.as_ptr()).codecpar;
        match usize::try_from(parameters.extradata_size) {
            Ok(size) if !parameters.extradata.is_null() => std::slice::from_raw_parts(parameters.extradata, size),
            _ => &[],
        }
    }
}

/// Looks in the stream's setup and first packet for the message that announces an alpha layer. A second layer alone
/// proves nothing: in a spatial video it is the other eye.
pub fn alpha_layer(stream: &Stream, first_packet: &[u8]) -> Option<AlphaLayer> {
    let Syntax::Hevc(width) = Syntax::of(stream) else { return None };
    // A unit of supplemental information in the base layer, with message 165, its length, and its first fields.
    let announced = |unit: &[u8]| match unit {
        [0x4e, 0x01, 165, 1..=8, fields, ..] if fields >> 4 == 1 => Some(AlphaLayer::Premultiplied),
        [0x4e, 0x01, 165, 1..=8, ..0x80, ..] => Some(AlphaLayer::Other),
        _ => None,
    };
    let in_packet = units(first_packet, width).unwrap_or_default();
    setup(stream).windows(5).chain(in_packet).find_map(announced)
}

impl Syntax {
    pub fn of(stream: &Stream) -> Self {
        let setup = setup(stream);
        let width = |at: usize| setup.get(at).filter(|_| setup[0] == 1).map(|byte| usize::from(byte & 3) + 1);
        match stream.parameters().id() {
            Id::VP8 => Self::Vp8,
            Id::VP9 => Self::Vp9,
            Id::H264 => Self::H264(width(4)),
            Id::HEVC => Self::Hevc(width(21)),
            Id::PRORES => Self::Signed(4, b"icpf"),
            Id::PNG => Self::Signed(1, b"PNG"),
            _ => Self::Unknown,
        }
    }

    /// False where a packet has been overwritten or was never filled in.
    pub fn is_well_formed(self, bytes: &[u8]) -> bool {
        match self {
            _ if bytes.is_empty() => true,
            Self::Vp9 => bytes[0] >> 6 == 2,
            Self::Signed(at, signature) => bytes.get(at..).is_some_and(|rest| rest.starts_with(signature)),
            Self::H264(width) | Self::Hevc(width) if width.is_some() => {
                // The format forbids three zeros in a row within a slice.
                let is_holed = |unit: &&[u8]| self.is_slice(unit[0]) && blank_bytes(unit) > 0;
                let is_sized = !bytes.starts_with(&[0, 0, 0, 1]);
                units(bytes, width).is_some_and(|units| !(units.is_empty() || is_sized && units.iter().any(is_holed)))
            }
            _ => true,
        }
    }

    fn is_slice(self, header: u8) -> bool {
        if let Self::H264(_) = self { matches!(header & 0x1f, 1..=5) } else { header >> 1 < 32 }
    }

    /// How much of a VP8 or VP9 packet may be a hole. A flat picture can be coded as zeros too, so it is no proof.
    pub fn doubt(self, packet: &Packet) -> usize {
        if !matches!(self, Self::Vp8 | Self::Vp9) {
            return 0;
        }
        let alpha: usize = packet.side_data().map(|side| blank_bytes(side.data())).sum();
        blank_bytes(packet.data().unwrap_or_default()) + alpha
    }

    /// False for a VP8 frame that is only there for others to refer to.
    pub fn is_shown(self, bytes: &[u8]) -> bool {
        !matches!((self, bytes), (Self::Vp8, [tag, ..]) if tag & 0x10 == 0)
    }

    /// Whether a packet that is marked as a key really needs nothing from before it.
    pub fn starts_afresh(self, packet: &Packet) -> bool {
        if let Self::H264(width) = self {
            // A live encoder marks the start of a gradual refresh as a key. A true one opens with an I slice.
            let units = units(packet.data().unwrap_or_default(), width).unwrap_or_default();
            let slice = units.iter().find(|unit| unit.first().is_some_and(|header| matches!(header & 0x1f, 1 | 5)));
            return matches!(slice, Some([header, kind, ..]) if header & 0x1f == 5 || matches!(kind, 0x88 | 0xb0..=0xbf));
        }
        // WebM's alpha is a second stream with keys of its own, which need not fall on those of the colour.
        match (self, webm_alpha(packet)) {
            (Self::Vp8, Some([tag, ..])) => tag & 1 == 0,
            (Self::Vp9, Some([header, ..])) => {
                // Profile 3 has one more bit before `show_existing_frame` and `frame_type`.
                let flags = if header & 0x30 == 0x30 { 0x06 } else { 0x0c };
                header & flags == 0
            }
            _ => true,
        }
    }
}

/// The packet of the second stream, in which WebM keeps a clip's alpha.
pub fn webm_alpha(packet: &Packet) -> Option<&[u8]> {
    const ALPHA: [u8; 8] = 1u64.to_be_bytes();
    let additions = packet.side_data().filter(|data| data.kind() == side_data::Type::MatroskaBlockAdditional);
    // SAFETY: the bytes belong to the packet, although the bindings tie them to the entry that lists them.
    let mut additions = additions.map(|data| unsafe { &*std::ptr::from_ref(data.data()) });
    additions.find_map(|bytes| bytes.strip_prefix(&ALPHA)).filter(|bytes| !bytes.is_empty())
}

/// The bytes in long runs of zeros, such as an unfinished download or a bad sector leaves. Padding at the end is none.
fn blank_bytes(bytes: &[u8]) -> usize {
    const RUN: usize = 256;
    let end = bytes.iter().rposition(|&byte| byte != 0).unwrap_or(0);
    RUN * bytes[..end].chunks_exact(RUN).filter(|run| run.iter().all(|&byte| byte == 0)).count()
}

/// The start of each unit in a packet. `None` if their lengths do not add up.
fn units(mut bytes: &[u8], width: Option<usize>) -> Option<Vec<&[u8]>> {
    // Some muxers declare lengths and then write start codes.
    let Some(width) = width.filter(|_| !bytes.starts_with(&[0, 0, 0, 1])) else {
        return Some((3..bytes.len()).filter(|&at| bytes[at - 3..at] == [0, 0, 1]).map(|at| &bytes[at..]).collect());
    };
    let mut units = Vec::new();
    while let Some((length, rest)) = bytes.split_at_checked(width) {
        let (unit, rest) =
            rest.split_at_checked(length.iter().fold(0, |length, &byte| length << 8 | usize::from(byte)))?;
        // Some cameras pad a packet with zeros.
        units.extend(Some(unit).filter(|unit| !unit.is_empty()));
        bytes = rest;
    }
    Some(units)
}

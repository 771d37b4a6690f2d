//! Which way up a clip is to be shown.

use ffmpeg_next::ffi;
use ffmpeg_next::format::stream::Stream;
use image::metadata::Orientation;

/// The quarter turn and flip that come nearest to the stream's display matrix.
pub fn of(stream: &Stream) -> Orientation {
    // The matrix takes (x, y) to (a x + c y, b x + d y).
    let Some([a, b, _, c, d, ..]) = display_matrix(stream) else { return Orientation::NoTransforms };
    match (a.unsigned_abs() >= b.unsigned_abs(), a < 0, d < 0, b < 0, c < 0) {
        (true, false, false, ..) => Orientation::NoTransforms,
        (true, true, false, ..) => Orientation::FlipHorizontal,
        (true, false, true, ..) => Orientation::FlipVertical,
        (true, true, true, ..) => Orientation::Rotate180,
        (false, .., false, true) => Orientation::Rotate90,
        (false, .., true, false) => Orientation::Rotate270,
        (false, .., false, false) => Orientation::Rotate90FlipH,
        (false, .., true, true) => Orientation::Rotate270FlipH,
    }
}

fn display_matrix(stream: &Stream) -> Option<[i32; 9]> {
    let is_matrix = |data: &&ffi::AVPacketSideData| data.type_ == ffi::AVPacketSideDataType::AV_PKT_DATA_DISPLAYMATRIX;
    let matrix = side_data(stream).iter().find(is_matrix)?;
    // SAFETY: side data holds `size` bytes.
    bytemuck::try_pod_read_unaligned(unsafe { std::slice::from_raw_parts(matrix.data, matrix.size) }).ok()
}

/// From FFmpeg 6.1 on, demuxers put side data in the codec's parameters. Until 8.0, `Stream::side_data` still reads
/// the stream's own list, which is empty after reading only the header.
fn side_data<'a>(stream: &'a Stream) -> &'a [ffi::AVPacketSideData] {
    // SAFETY: a stream always has parameters, and its list is null or holds `count` entries.
    unsafe {
        let stream = &*stream.as_ptr();
        #[cfg(ffmpeg_6_1)]
        let (list, count) = ((*stream.codecpar).coded_side_data, (*stream.codecpar).nb_coded_side_data);
        #[cfg(not(ffmpeg_6_1))]
        let (list, count) = (stream.side_data, stream.nb_side_data);
        if list.is_null() { &[] } else { std::slice::from_raw_parts(list, count as usize) }
    }
}

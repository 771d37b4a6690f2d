//! The text tracks of an MP4 or a MOV: 3GPP timed text.

use std::ptr;

use ffmpeg_next::format::context::Output;
use ffmpeg_next::{Dictionary, Error as Fault, Rational, ffi};

use crate::model::locale::Locale;
use crate::model::words::emphasis::{EmphasisedText, Stress};

/// A sample has no markup, so the text stays text.
pub fn sample(text: &EmphasisedText) -> Vec<u8> {
    let held = &text.text[..text.text.floor_char_boundary(u16::MAX.into())];
    let mut data = [&(held.len() as u16).to_be_bytes(), held.as_bytes()].concat();
    let mut styles = Vec::new();
    let mut start = 0;
    for (part, stress) in text.emphasis.parts(held) {
        let end = start + part.chars().count() as u16;
        if stress != Stress::PLAIN {
            styles.push(style([start, end], stress));
        }
        start = end;
    }
    if !styles.is_empty() {
        data.extend(mp4_box(b"styl", &[&(styles.len() as u16).to_be_bytes()[..], &styles.concat()].concat()));
    }
    data
}

fn mp4_box(kind: &[u8; 4], content: &[u8]) -> Vec<u8> {
    [&(8 + content.len() as u32).to_be_bytes(), kind, content].concat()
}

/// A style record: the characters that it covers, font 1, the face, a size, and opaque white.
/// Arial at 16 is what FFmpeg takes for no style at all, so extracted subtitles carry no font tags.
fn style(characters: [u16; 2], stress: Stress) -> Vec<u8> {
    let face = u8::from(stress.bold) + 2 * u8::from(stress.italic);
    [characters.map(u16::to_be_bytes).as_flattened(), &[0, 1, face, 16, 255, 255, 255, 255]].concat()
}

/// Gives the newest track its language, as three letters that `code` picks. A player starts with the `first`.
pub fn label(output: &mut Output, language: Option<&Locale>, code: fn(&Locale) -> &str, first: bool) {
    let last = output.nb_streams() as usize - 1;
    let Some(mut stream) = output.stream_mut(last) else { return };
    let mut tags = Dictionary::new();
    tags.set("language", language.map_or("und", code));
    // Three letters cannot tell `pt_BR` from `pt_PT`. Players differ in which of these they show as a track's name.
    if let Some(language) = language.filter(|language| language.variety().is_some()) {
        tags.set("title", &language.to_string());
        tags.set("handler_name", &language.to_string());
    }
    stream.set_metadata(tags);
    // SAFETY: the stream belongs to the output, whose header has not been written.
    unsafe { (*stream.as_mut_ptr()).disposition = if first { ffi::AV_DISPOSITION_DEFAULT } else { 0 } };
}

pub fn add_track(output: &mut Output, unit: Rational) -> Result<(), Fault> {
    // No flags; centred at the bottom; a clear background; no text box of its own.
    let layout = [&[0; 4][..], &[1, 0xff], &[0; 4], &[0; 8]].concat();
    let header = [layout, style([0, 0], Stress::PLAIN), mp4_box(b"ftab", b"\0\x01\0\x01\x05Arial")].concat();
    // SAFETY: the stream belongs to the context, which frees the padded copy of the header with it.
    unsafe {
        let stream = ffi::avformat_new_stream(output.as_mut_ptr(), ptr::null()).as_mut().ok_or(Fault::Unknown)?;
        let copy = ffi::av_mallocz(header.len() + ffi::AV_INPUT_BUFFER_PADDING_SIZE as usize).cast::<u8>();
        ptr::copy_nonoverlapping(
            header.as_ptr(),
            ptr::NonNull::new(copy).ok_or(Fault::Unknown)?.as_ptr(),
            header.len(),
        );
        let parameters = &mut *stream.codecpar;
        parameters.extradata = copy;
        parameters.extradata_size = header.len() as i32;
        parameters.codec_type = ffi::AVMediaType::AVMEDIA_TYPE_SUBTITLE;
        parameters.codec_id = ffi::AVCodecID::AV_CODEC_ID_MOV_TEXT;
        stream.time_base = unit.into();
    }
    Ok(())
}

//! Bytes to clean text, however an editor saved them; or the name of what they are instead.

mod legacy;

use std::borrow::Cow;

use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

pub use legacy::named;

/// A kind of file that is not plain text.
#[derive(Debug)]
pub struct Kind {
    pub name: &'static str,
    pub cure: &'static str,
}

/// How text was read, where the reader should be told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guess {
    Legacy(&'static Encoding),
    /// UTF-8 into which something else was pasted.
    Mixed,
    /// It is in a form of Unicode, and not in the encoding that was stated.
    NotAsStated(&'static Encoding),
    /// It is not all in the encoding that was stated. What is not has become U+FFFD.
    Invalid(&'static Encoding),
}

const SAVE_AS_TEXT: &str = "save or export it as plain text (.txt), and use that file";
const NAME_THE_SCRIPT: &str = "name the script: the text file that holds the dialogue";

/// What a file is, if its first bytes give it away as something other than plain text.
pub fn kind_of(bytes: &[u8]) -> Option<Kind> {
    let document = |name| Some(Kind { name, cure: SAVE_AS_TEXT });
    let other = |name| Some(Kind { name, cure: NAME_THE_SCRIPT });
    let holds = |part: &[u8]| bytes.windows(part.len()).take(1 << 20).any(|window| window == part);
    let text = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes).trim_ascii_start();
    let opens = |mark: &[u8]| text.get(..mark.len()).is_some_and(|start| start.eq_ignore_ascii_case(mark));
    match bytes {
        _ if opens(b"{\\rtf") => Some(Kind {
            name: "a rich-text (RTF) document",
            cure: "save it as plain text; in TextEdit, choose Format > Make Plain Text first",
        }),
        _ if opens(b"%PDF-") => document("a PDF document"),
        _ if opens(b"<!doctype html") || opens(b"<html") => document("a web page (HTML)"),
        _ if opens(b"<?xml") && holds(b"<FinalDraft") => Some(Kind {
            name: "a Final Draft document",
            cure: "export or convert it to Fountain, and use that file under a name that ends in `.fountain`",
        }),
        _ if opens(b"<?xml") => document("an XML document"),
        [b'P', b'K', 3, 4, ..] if holds(b"word/") => document("a Word (DOCX) document"),
        [b'P', b'K', 3, 4, ..] if holds(b"opendocument") => document("an OpenDocument (ODT) file"),
        [b'P', b'K', 3, 4, ..] if holds(b".iwa") => document("a Pages document"),
        [b'P', b'K', 3, 4, ..] => document("a ZIP archive, or a document such as DOCX"),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => document("a Word (DOC) or other Office document"),
        [0x1F, 0x8B, ..] => Some(Kind { name: "a gzip archive (a binary file)", cure: "unpack it first" }),
        [0x89, b'P', b'N', b'G', ..] => other("a PNG picture (a binary file)"),
        [0xFF, 0xD8, 0xFF, ..] => other("a JPEG picture (a binary file)"),
        [0, 0, _, _, b'f', b't', b'y', b'p', ..] => other("an MP4 or QuickTime video (a binary file)"),
        [0x1A, 0x45, 0xDF, 0xA3, ..] => other("a WebM or Matroska video (a binary file)"),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'A', b'V', b'E', ..] => other("a WAV recording (a binary file)"),
        _ => None,
    }
}

/// `stated` is the encoding of text that is not plainly Unicode. It is guessed if there is none.
pub fn decode<'a>(bytes: &'a [u8], stated: Option<&'static Encoding>) -> Result<(Cow<'a, str>, Option<Guess>), Kind> {
    let (text, guess) = match (bytes, Encoding::for_bom(bytes), stated) {
        ([0xFF, 0xFE, 0, 0, rest @ ..], ..) => (utf32(rest, u32::from_le_bytes).into(), None),
        ([0, 0, 0xFE, 0xFF, rest @ ..], ..) => (utf32(rest, u32::from_be_bytes).into(), None),
        (_, Some((encoding, mark)), _) if encoding == UTF_8 => eight_bit(&bytes[mark..]),
        (_, Some((encoding, mark)), _) => (encoding.decode_without_bom_handling(&bytes[mark..]).0, None),
        (_, None, Some(stated)) => as_stated(bytes, stated),
        (_, None, None) => match unmarked(bytes) {
            encoding if encoding == UTF_8 => eight_bit(bytes),
            encoding => (encoding.decode_without_bom_handling(bytes).0, None),
        },
    };
    // Text can carry a stray control character, but never a NUL or many of them.
    let controls = text.bytes().filter(|byte| matches!(byte, 1..=8 | 14..=26 | 28..=31)).count();
    let broken = text.matches('\u{FFFD}').count();
    let is_noise = broken > 2 + text.len() / 300 && !is_utf8(bytes) && !matches!(guess, Some(Guess::Invalid(_)));
    if text.contains('\0') || controls > 2 + text.len() / 50 || is_noise {
        return Err(Kind { name: "a binary file", cure: NAME_THE_SCRIPT });
    }
    Ok((text, guess))
}

/// One season or one script may have files of both sorts, so Unicode is read as such whatever was stated.
fn as_stated<'a>(bytes: &'a [u8], stated: &'static Encoding) -> (Cow<'a, str>, Option<Guess>) {
    let encoding = match unmarked(bytes) {
        _ if bytes.contains(&0) && [UTF_16LE, UTF_16BE].contains(&stated) => stated,
        found if found != UTF_8 || is_utf8(bytes) && !is_iso_2022_jp(bytes) => found,
        _ => stated,
    };
    let (text, is_invalid) = encoding.decode_without_bom_handling(bytes);
    let guess = match encoding == stated {
        true => is_invalid.then_some(Guess::Invalid(stated)),
        false => (!text.is_ascii()).then_some(Guess::NotAsStated(encoding)),
    };
    (text, guess)
}

/// It has only ASCII bytes, and goes into Japanese with an escape code.
fn is_iso_2022_jp(bytes: &[u8]) -> bool {
    bytes.is_ascii() && bytes.contains(&0x1B) && bytes.windows(3).any(|code| matches!(code, b"\x1B$B" | b"\x1B$@"))
}

fn is_utf8(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_ok()
}

/// Tells UTF-16 without a byte-order mark by the zero halves of its ASCII characters.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let pairs = bytes.as_chunks::<2>().0;
    let pairs = &pairs[..pairs.len().min(4096)];
    let zeros = |half: usize| pairs.iter().filter(|pair| pair[half] == 0).count();
    let mostly = |half: usize| zeros(half) * 5 > pairs.len() && zeros(half) > zeros(1 - half) * 8;
    match (mostly(0), mostly(1)) {
        (true, _) => UTF_16BE,
        (_, true) => UTF_16LE,
        _ => UTF_8,
    }
}

fn utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> String {
    bytes.as_chunks().0.iter().map(|&four| char::from_u32(number(four)).unwrap_or('\u{FFFD}')).collect()
}

fn eight_bit(bytes: &[u8]) -> (Cow<'_, str>, Option<Guess>) {
    let read_as =
        |legacy: &'static Encoding| (legacy.decode_without_bom_handling(bytes).0, Some(Guess::Legacy(legacy)));
    if is_iso_2022_jp(bytes) {
        return read_as(ISO_2022_JP);
    }
    if let Ok(text) = str::from_utf8(bytes) {
        return (text.into(), None);
    }
    let western = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let mut sound = 0;
    let mut stray = 0;
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    if sound > stray {
        let parts = bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), western(chunk.invalid())]);
        return (parts.collect::<String>().into(), Some(Guess::Mixed));
    }
    read_as(legacy::detect(bytes))
}

/// A word processor writes a manual line break as a vertical tab or a line separator.
pub const LINE_BREAKS: [char; 6] = ['\n', '\r', '\x0B', '\u{85}', '\u{2028}', '\u{2029}'];

/// One spelling for what looks the same on screen: line ends, spaces and accents.
pub fn tidy(text: &str) -> String {
    let mut clean = String::with_capacity(text.len());
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        match letter {
            '\r' if letters.peek() == Some(&'\n') => {}
            _ if LINE_BREAKS.contains(&letter) => clean.push('\n'),
            '\u{A0}' | '\u{2007}' | '\u{202F}' | '\x0C' => clean.push(' '),
            '\t' => clean.push(letter),
            // Joining files leaves byte-order marks in the middle.
            '\u{FEFF}' => {}
            // Text that was copied from a terminal may have its colours.
            '\x1B' if letters.peek() == Some(&'[') => {
                letters.next();
                while letters.next_if(|code| code.is_ascii_digit() || *code == ';').is_some() {}
                letters.next_if_eq(&'m');
            }
            _ if letter.is_control() => {}
            _ => clean.push(letter),
        }
    }
    if clean.is_ascii() || is_nfc_quick(clean.chars()) == IsNormalized::Yes { clean } else { clean.nfc().collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> (String, Option<Guess>) {
        let (text, guess) = decode(bytes, None).unwrap();
        (tidy(&text), guess)
    }

    #[test]
    fn every_form_of_unicode_gives_the_same_text() {
        let text = "zoë: “Ça va…” 🎭\n";
        for marked in [text.to_owned(), format!("\u{FEFF}{text}")] {
            let little: Vec<_> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<_> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [marked.as_bytes(), &little, &big] {
                assert_eq!(read(bytes), (text.to_owned(), None));
            }
        }
        assert_eq!(read(b"\xFF\xFE\0\0a\0\0\0").0, "a");
    }

    #[test]
    fn other_bytes_are_read_in_the_encoding_that_they_look_like() {
        let western = Some(Guess::Legacy(WINDOWS_1252));
        assert_eq!(read(b"zo\xEB: \x93CAF\xC9\x94\x85"), ("zoë: “CAFÉ”…".to_owned(), western));
        assert_eq!(read(b"\xC3\xA9t\xC3\xA9, it\x92s"), ("été, it’s".to_owned(), Some(Guess::Mixed)));
        for (encoding, text) in [(encoding_rs::WINDOWS_1251, "ana: Привет"), (ISO_2022_JP, "ana: はい")] {
            assert_eq!(read(&encoding.encode(text).0), (text.to_owned(), Some(Guess::Legacy(encoding))));
        }
    }

    #[test]
    fn line_ends_spaces_and_accents_get_one_spelling() {
        assert_eq!(tidy("a\r\nb\rc\u{2028}e\u{301}\u{A0}\u{FEFF}!\x1A"), "a\nb\nc\né !");
        assert_eq!(tidy("\x1B[1;31mana\x1B[0m: Hi"), "ana: Hi");
    }

    #[test]
    fn documents_and_binary_files_are_named() {
        for (bytes, name) in
            [(&b"{\\rtf1\\ansi"[..], "RTF"), (b"PK\x03\x04..word/document.xml", "DOCX"), (b"%PDF-1.7", "PDF")]
        {
            assert!(kind_of(bytes).unwrap().name.contains(name));
        }
        let noise: Vec<u8> = (0..=255).collect();
        assert_eq!(decode(&noise, None).unwrap_err().name, "a binary file");
        assert_eq!(decode(&[0; 64], None).unwrap_err().name, "a binary file");
    }
}

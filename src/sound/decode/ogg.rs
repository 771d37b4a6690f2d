//! Checks the pages of an Ogg file, and finds its links: the whole recordings that stand in it end to end.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek};
use std::ops::Range;
use std::path::Path;

use symphonia::core::checksum::Crc32;
use symphonia::core::io::Monitor;

use super::framing::is_cut_short;
use crate::base::report::{Error, Result};
use crate::media::input::damaged;

const MOST_LINKS: usize = 10_000;
const PAGE_MARK: &[u8; 4] = b"OggS";

struct Page {
    opens_stream: bool,
    closes_stream: bool,
    is_header: bool,
    stream: [u8; 4],
    /// Counts the pages of its stream.
    number: u32,
    length: u64,
}

/// The bytes of each link. A page that is cut, missing or fails its checksum is an error: both decoders would skip it
/// without a word.
pub fn links(path: &Path, file: &mut File) -> Result<Vec<Range<u64>>> {
    let unreadable = |error| Error::io("read", path, &error);
    let mut bytes = BufReader::new(file);
    let mut links: Vec<Range<u64>> = Vec::new();
    let mut previous: Option<Page> = None;
    let mut is_saved_stream = false;
    let mut found_pages = 0;
    let mut missing_pages = 0;
    let mut at = 0;
    while !bytes.fill_buf().map_err(unreadable)?.is_empty() {
        // Tag editors append their own bytes after the last page, and joining files leaves them in the middle.
        let is_closed = previous.as_ref().is_some_and(|page| page.closes_stream);
        let skipped = if is_closed { skip_to_page(&mut bytes).map_err(unreadable)? } else { Some(0) };
        let Some(skipped) = skipped else { break };
        at += skipped;
        let page = match read_page(&mut bytes) {
            Ok(Some(page)) if skipped == 0 || page.opens_stream => page,
            Ok(_) => return Err(damaged(path, "part of its sound fails its checksum")),
            // Saving a broadcast starts and stops at any point.
            Err(error) if error.kind() == ErrorKind::UnexpectedEof && is_saved_stream => break,
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                return Err(damaged(path, "it ends in the middle of its sound"));
            }
            Err(error) => return Err(unreadable(error)),
        };
        // The streams of one link, such as a picture and its sound, all open before any goes on.
        let starts_link = page.opens_stream && previous.as_ref().is_some_and(|before| !before.opens_stream);
        match links.last_mut() {
            Some(link) if !starts_link => link.end = at + page.length,
            _ => links.push(at..at + page.length),
        }
        if links.len() > MOST_LINKS {
            let message = format!("`{}` joins too many recordings: the limit is {MOST_LINKS}", path.display());
            return Err(Error::new(message).help("export it again as one recording"));
        }
        if let Some(before) = previous.filter(|before| before.stream == page.stream && !page.opens_stream) {
            let missing = page.number.saturating_sub(before.number).saturating_sub(1);
            // A server sends a new listener the headers, and then goes on from wherever the broadcast is.
            is_saved_stream |= missing > 0 && before.is_header;
            missing_pages += u64::from(missing);
        }
        found_pages += 1;
        at += page.length;
        previous = Some(page);
    }
    if !is_saved_stream && is_cut_short(found_pages, found_pages + missing_pages, 0) {
        return Err(damaged(path, "part of its sound is missing"));
    }
    bytes.rewind().map_err(unreadable)?;
    Ok(links)
}

/// Goes to the next page, and tells how many bytes came before it. `None` if there is no other.
fn skip_to_page(bytes: &mut BufReader<&mut File>) -> io::Result<Option<u64>> {
    let mut last_four = [0; 4];
    let mut count = 0;
    while &last_four != PAGE_MARK {
        let Some(&byte) = bytes.fill_buf()?.first() else { return Ok(None) };
        bytes.consume(1);
        last_four = [last_four[1], last_four[2], last_four[3], byte];
        count += 1;
    }
    bytes.seek_relative(-4)?;
    Ok(Some(count - 4))
}

/// `None` if the page fails its checksum.
fn read_page(bytes: &mut impl Read) -> io::Result<Option<Page>> {
    let mut header = [0; 27];
    bytes.read_exact(&mut header)?;
    let field = |at: usize| [header[at], header[at + 1], header[at + 2], header[at + 3]];
    let stream = field(14);
    let number = u32::from_le_bytes(field(18));
    let stated_checksum = u32::from_le_bytes(field(22));
    let mut sizes = vec![0; header[26].into()];
    bytes.read_exact(&mut sizes)?;
    let mut body = vec![0; sizes.iter().copied().map(usize::from).sum()];
    bytes.read_exact(&mut body)?;

    let mut checksum = Crc32::new(0);
    header[22..26].fill(0);
    for part in [&header[..], &sizes, &body] {
        checksum.process_buf_bytes(part);
    }
    let page = Page {
        opens_stream: header[5] & 2 != 0,
        closes_stream: header[5] & 4 != 0,
        is_header: header[6..14] == [0; 8],
        stream,
        number,
        length: (header.len() + sizes.len() + body.len()) as u64,
    };
    Ok((header.starts_with(PAGE_MARK) && stated_checksum == checksum.crc()).then_some(page))
}

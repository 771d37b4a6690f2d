//! Tells what a file is from its first bytes, whatever its name says.

use std::io::Read;
use std::path::Path;

use image::ImageFormat;

use super::input::local_file;
use crate::base::report::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// A PNG, a GIF or a WebP may turn out to be animated. `Avif` stands for HEIC too, which has the same container.
    Picture(ImageFormat),
    Matroska,
    QuickTime,
    Avi,
    /// For FFmpeg to recognise or refuse.
    Other,
}

impl FileKind {
    pub fn of(path: &Path) -> Result<Self> {
        let mut head = Vec::new();
        local_file(path)?.take(512).read_to_end(&mut head).map_err(|error| Error::io("read", path, &error))?;
        if let Some((what, help)) = unreadable(&head) {
            return Err(Error::new(format!("`{}` is {what}, which cannot be read", path.display())).help(help));
        }
        let at = |offset: usize, bytes: &[u8]| head.get(offset..).is_some_and(|rest| rest.starts_with(bytes));
        use ImageFormat::*;
        Ok(match image::guess_format(&head) {
            Ok(format @ (Png | Jpeg | Gif | Bmp | Tiff)) => Self::Picture(format),
            _ if at(0, b"RIFF") && at(8, b"WEBP") => Self::Picture(WebP),
            _ if at(0, b"RIFF") && at(8, b"AVI ") => Self::Avi,
            _ if is_heif_still(&head) => Self::Picture(Avif),
            _ if at(0, &[0x1a, 0x45, 0xdf, 0xa3]) => Self::Matroska,
            _ if [b"ftyp", b"moov", b"mdat", b"wide", b"free"].iter().any(|name| at(4, *name)) => Self::QuickTime,
            _ => Self::Other,
        })
    }
}

/// Whether the brands in the first box name a HEIC or AVIF picture, and no animation.
fn is_heif_still(head: &[u8]) -> bool {
    let [0, 0, 0, length, b'f', b't', b'y', b'p', ..] = *head else { return false };
    let brands = head.get(8..usize::from(length)).unwrap_or_default();
    let has_brand = |names: &[&[u8]]| brands.chunks(4).any(|brand| names.contains(&brand));
    has_brand(&[b"mif1", b"heic", b"heix", b"avif"]) && !has_brand(&[b"msf1", b"avis"])
}

/// Kinds of picture that people have to hand but that no decoder here takes, and what to do about each.
fn unreadable(head: &[u8]) -> Option<(&'static str, &'static str)> {
    const EXPORT: &str = "export it as PNG, which keeps transparency, or as JPEG";
    let text = String::from_utf8_lossy(head);
    Some(match head {
        [b'8', b'B', b'P', b'S', ..] => ("a Photoshop document", EXPORT),
        [b'%', b'P', b'D', b'F', ..] => ("a PDF document", EXPORT),
        [0xff, 0x0a, ..] | [0, 0, 0, 12, b'J', b'X', b'L', ..] => ("a JPEG XL picture", EXPORT),
        _ if head.starts_with(b"gimp xcf") => ("a GIMP document", EXPORT),
        _ if text.trim_start().starts_with('<') && text.contains("<svg") => ("an SVG drawing", EXPORT),
        _ => return None,
    })
}

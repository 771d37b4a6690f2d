//! Sets `sync = true` in a `character.toml`, and leaves every other byte as it is.
//!
//! A TOML library would refuse the files that people type and that the catalog accepts, such as those in UTF-16.

use std::io::{self, Read};
use std::path::Path;

use crate::base::output;
use crate::base::report::{Error, Result};
use crate::media::input::local_file;

const MOST_BYTES: u64 = 1 << 20;

/// The file's bytes, or none if there is no such file yet.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    match std::fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
        Ok(facts) if facts.is_file() && facts.len() == 0 => Ok(Vec::new()),
        Ok(facts) if facts.len() > MOST_BYTES => {
            let message = format!("`{}` is over the limit of 1 MiB", path.display());
            Err(Error::new(message).help("it should hold only a few lines of settings"))
        }
        _ => {
            let mut bytes = Vec::new();
            local_file(path)?.read_to_end(&mut bytes).map_err(|error| Error::io("read", path, &error))?;
            Ok(bytes)
        }
    }
}

/// Whether the file had to be changed.
pub fn turn_on(path: &Path) -> Result<bool> {
    let before = read(path)?;
    let after = edited(&before);
    if after == before {
        return Ok(false);
    }
    output::write(path, &after)?;
    Ok(true)
}

fn edited(bytes: &[u8]) -> Vec<u8> {
    let as_utf16 = |read: fn([u8; 2]) -> u16, write: fn(u16) -> [u8; 2]| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| read(pair)).collect();
        with_sync(&String::from_utf16_lossy(&units)).encode_utf16().flat_map(write).collect()
    };
    match (bytes, str::from_utf8(bytes)) {
        ([0xff, 0xfe, ..], _) => as_utf16(u16::from_le_bytes, u16::to_le_bytes),
        ([0xfe, 0xff, ..], _) => as_utf16(u16::from_be_bytes, u16::to_be_bytes),
        (_, Ok(text)) => with_sync(text).into_bytes(),
        // A legacy encoding, whichever it is, survives being read and written as Latin-1.
        (_, Err(_)) => {
            let text: String = bytes.iter().map(|&byte| char::from(byte)).collect();
            with_sync(&text).chars().map(|letter| letter as u8).collect()
        }
    }
}

fn with_sync(text: &str) -> String {
    let mut lines: Vec<String> = text.split_inclusive(['\n', '\r']).map(str::to_owned).collect();
    for line in &mut lines {
        if let Some(changed) = with_value_true(line) {
            *line = changed;
            return lines.concat();
        }
    }
    let line_end = ["\r\n", "\r"].into_iter().find(|end| text.contains(end)).unwrap_or("\n");
    let is_ended = text.trim_start_matches('\u{feff}').is_empty() || text.ends_with(['\n', '\r']);
    format!("{text}{}sync = true{line_end}", if is_ended { "" } else { line_end })
}

/// `None` unless this line sets `sync`. Its comment stays.
fn with_value_true(line: &str) -> Option<String> {
    let (key, rest) = line.split_at(line.find(['=', ':'])? + 1);
    if key.contains('#') || !key.trim_matches(|letter: char| !letter.is_alphanumeric()).eq_ignore_ascii_case("sync") {
        return None;
    }
    let value = rest.split('#').next().unwrap_or_default().trim();
    Some(format!("{key}{}", rest.replacen(value, "true", 1)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_key_is_set_and_all_else_stays() {
        for (before, after) in [
            ("", "sync = true\n"),
            ("# sync = false\nscale = 2", "# sync = false\nscale = 2\nsync = true\n"),
            ("faces = 'left'\r\n", "faces = 'left'\r\nsync = true\r\n"),
            ("faces = 'left'\rscale = 2", "faces = 'left'\rscale = 2\rsync = true\r"),
            ("\u{feff}Sync\u{a0}= \"no\"  # not yet\nscale = 2\n", "\u{feff}Sync\u{a0}= true  # not yet\nscale = 2\n"),
            ("sync=true", "sync=true"),
        ] {
            assert_eq!(String::from_utf8(edited(before.as_bytes())).unwrap(), after);
        }
    }

    #[test]
    fn the_encoding_stays() {
        let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
        assert_eq!(edited(&utf16("\u{feff}# Žofie\r\n")), utf16("\u{feff}# Žofie\r\nsync = true\r\n"));
        assert_eq!(edited(b"# \x8eofie\n"), b"# \x8eofie\nsync = true\n");
    }
}

//! Paths to `file:` URIs, and back.

use std::path::{Path, PathBuf};

use gen_lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// `None` for another scheme, such as that of a file which has never been saved.
pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    let (_, rest) = uri.0.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let rest = rest
        .strip_prefix("//localhost")
        .or(rest.strip_prefix("//").filter(|path| path.starts_with('/')))
        .unwrap_or(rest);
    let bytes: Vec<u8> = percent_decode_str(rest).collect();
    #[cfg(unix)]
    let path = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes);
    #[cfg(not(unix))]
    let path = windows_path(&String::from_utf8_lossy(&bytes));
    Some(path.into())
}

/// `path` is absolute.
pub fn from_path(path: &Path) -> Uri {
    if cfg!(windows) {
        return Uri(windows_uri(&path.to_string_lossy()));
    }
    Uri(format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED)))
}

/// From `/c:/show` or `//server/share`.
#[cfg(any(test, not(unix)))]
fn windows_path(decoded: &str) -> String {
    let on_a_drive = decoded.strip_prefix('/').filter(|rest| rest.get(1..2) == Some(":"));
    on_a_drive.unwrap_or(decoded).replace('/', r"\")
}

fn windows_uri(path: &str) -> String {
    let path = path.replace(r"\\?\UNC\", r"\\").replace(r"\\?\", "").replace('\\', "/");
    let encoded = percent_encode(path.as_bytes(), ESCAPED).to_string().replacen("%3A", ":", 1);
    if path.starts_with("//") { format!("file:{encoded}") } else { format!("file:///{encoded}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(unix)]
    #[test]
    fn spaces_accents_and_signs_survive_both_ways() {
        let path = Path::new("/my show/café #1 (50%).fsl");
        assert_eq!(from_path(path).0, "file:///my%20show/caf%C3%A9%20%231%20%2850%25%29.fsl");
        assert_eq!(to_path(&from_path(path)).unwrap(), path);
        for uri in ["file:/a/é", "file://localhost/a/%c3%a9", "FILE:///a/é"] {
            assert_eq!(to_path(&uri.into()).unwrap(), Path::new("/a/é"));
        }
        assert_eq!(to_path(&"untitled:Untitled-1".into()), None);
    }

    #[test]
    fn windows_has_drives_and_shares() {
        assert_eq!(windows_path("/c:/my show/a.fsl"), r"c:\my show\a.fsl");
        assert_eq!(windows_path("//nas/shows/a.fsl"), r"\\nas\shows\a.fsl");
        assert_eq!(windows_uri(r"\\?\C:\my show\a.fsl"), "file:///C:/my%20show/a.fsl");
        assert_eq!(windows_uri(r"\\?\UNC\nas\shows\a.fsl"), "file://nas/shows/a.fsl");
    }
}

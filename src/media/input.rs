//! Opens a file for demuxing: as a local file and nothing else, and only in an ordinary container.

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::Path;
use std::ptr;
use std::sync::Once;

use ffmpeg_next::format::context::{Input, StreamIo};
use ffmpeg_next::{Dictionary, ffi};

use crate::base::file_part::FilePart;
use crate::base::report::{Error, Result};

/// Demuxers that read the one file they are given. Playlists and image sequences name further files.
const CONTAINERS: &str = "aac,ac3,aiff,amr,ape,apng,asf,au,avi,caf,dts,dv,eac3,flac,flv,gif,h264,hevc,ivf,matroska,\
                          mov,mp3,mpeg,mpegts,mpegvideo,mxf,nut,ogg,w64,wav,wv,yuv4mpegpipe";

thread_local! {
    static COMPLAINTS: Cell<u64> = const { Cell::new(0) };
}

/// Starts FFmpeg, with its log silenced. It may be called any number of times.
pub fn init() {
    // Generic because the type of `va_list` differs between platforms.
    unsafe extern "C" fn count<VaList>(author: *mut c_void, level: c_int, _: *const c_char, _: VaList) {
        // SAFETY: whatever logs is null or starts with a pointer to its class.
        let by_demuxer = unsafe { author.cast::<*const ffi::AVClass>().as_ref() == Some(&ffi::avformat_get_class()) };
        if by_demuxer && level <= ffi::AV_LOG_ERROR {
            COMPLAINTS.set(COMPLAINTS.get() + 1);
        }
    }
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        // It only fills in the table of error texts, and cannot fail.
        let _ = ffmpeg_next::init();
        ffmpeg_next::log::set_level(ffmpeg_next::log::Level::Quiet);
        // SAFETY: the callback never reads its `va_list`.
        unsafe { ffi::av_log_set_callback(Some(count)) };
    });
}

/// How many errors demuxers have logged on this thread. Some report damage in no other way.
pub(super) fn complaints() -> u64 {
    COMPLAINTS.get()
}

/// Opens a regular file that is not empty. Opening a pipe or a device could wait for ever.
pub fn local_file(path: &Path) -> Result<File> {
    let failed = |error| Error::io("read", path, &error);
    let metadata = fs::metadata(path).map_err(failed)?;
    if !metadata.is_file() {
        let kind = if metadata.is_dir() { "a folder" } else { "a pipe or a device" };
        return Err(Error::new(format!("`{}` is {kind}, not a file", path.display())).help("use an ordinary file"));
    }
    if metadata.len() == 0 {
        let help = "copy it again; if it is kept in a cloud drive, download it first";
        return Err(Error::new(format!("`{}` is empty", path.display())).help(help));
    }
    File::open(path).map_err(failed)
}

/// The error for a file of a known kind that cannot be read to its end.
pub fn damaged(path: &Path, reason: impl std::fmt::Display) -> Error {
    Error::new(format!("`{}` is corrupt or truncated: {reason}", path.display())).help("copy or export it again")
}

/// Opens a file, and reads far enough to know the parameters of each stream.
pub fn open(path: &Path) -> Result<Input> {
    let mut input = open_header(path)?;
    find_streams(&mut input, path)?;
    Ok(input)
}

/// Completes the parameters that a header leaves out, which takes decoding a little of each stream.
pub(super) fn find_streams(input: &mut Input, path: &Path) -> Result<()> {
    // SAFETY: the context is open.
    match unsafe { ffi::avformat_find_stream_info(input.as_mut_ptr(), ptr::null_mut()) } {
        0.. => Ok(()),
        _ => Err(damaged(path, "its streams cannot be read")),
    }
}

/// Opens a file and reads its header alone. FFmpeg gets the bytes but never the name, so nothing in a name can be
/// taken for a protocol or a pattern.
pub(super) fn open_header(path: &Path) -> Result<Input> {
    header_of(path, local_file(path)?)
}

/// As [`open`], for one of several recordings that stand end to end in the file at `path`.
pub(super) fn open_part(path: &Path, part: FilePart) -> Result<Input> {
    let mut input = header_of(path, part)?;
    find_streams(&mut input, path)?;
    Ok(input)
}

fn header_of(path: &Path, mut file: impl Read + Seek + Send + 'static) -> Result<Input> {
    init();
    let mut head = Vec::new();
    let read = file.by_ref().take(512).read_to_end(&mut head).and_then(|_| file.rewind());
    read.map_err(|error| Error::io("read", path, &error))?;
    let mut io = StreamIo::from_read_seek(file).map_err(|error| damaged(path, error))?;

    // Cover art can push an MP3's first frame past all that the probe reads.
    let name = if head.starts_with(b"ID3") { c"sound.mp3" } else { c"" };
    let mut format = ptr::null();
    // SAFETY: `io` is a live read context, and a demuxer's name is a static string.
    let container = unsafe {
        ffi::av_probe_input_buffer2(io.as_mut_ptr(), &mut format, name.as_ptr(), ptr::null_mut(), 0, 0);
        format.as_ref().and_then(|format| CStr::from_ptr(format.name).to_str().ok()?.split(',').next())
    };
    if !CONTAINERS.split(',').any(|allowed| Some(allowed) == container) {
        return Err(not_media(path, &head));
    }

    let mut options = Dictionary::new();
    options.set("protocol_whitelist", "none");
    // SAFETY: FFmpeg frees the context when opening fails. Otherwise `Input` owns it, and keeps `io` alive beside it.
    unsafe {
        let mut context = ffi::avformat_alloc_context();
        let Some(fields) = context.as_mut() else { return Err(Error::new("out of memory")) };
        fields.pb = io.as_mut_ptr();
        fields.flags |= ffi::AVFMT_FLAG_CUSTOM_IO;
        let mut options = options.disown();
        let status = ffi::avformat_open_input(&mut context, name.as_ptr(), format, &mut options);
        drop(Dictionary::own(options));
        match status {
            0.. => Ok(Input::wrap_with_custom_io(context, io)),
            _ => Err(damaged(path, "its header or its index cannot be read")),
        }
    }
}

/// Says what a file is instead, where its first bytes tell.
fn not_media(path: &Path, head: &[u8]) -> Error {
    const LISTS: [&str; 7] = ["#extm3u", "ffconcat", "[playlist]", "[internetshortcut]", "file ", "<mpd", "v=0"];
    let text = String::from_utf8_lossy(head).to_lowercase();
    let text = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let (what, help) = if text.starts_with("version https://git-lfs") {
        ("is a Git LFS pointer, not the file itself", "run `git lfs pull`")
    } else if text.starts_with("<!doctype html") || text.starts_with("<html") {
        ("is a web page, not a picture, a clip or a sound", "download the file itself again")
    } else if LISTS.iter().any(|list| text.starts_with(list)) || (text.contains("://") && !head.contains(&0)) {
        ("is a playlist or a link, and only local media files are read", "put the file that it points to in its place")
    } else {
        (
            "is corrupt, or is not a picture, a clip or a sound of a known kind",
            "export it again: as PNG or JPEG, as MP4, MOV or WebM, or as WAV or MP3",
        )
    };
    Error::new(format!("`{}` {what}", path.display())).help(help)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A tenth of a second of silence, as Sun audio.
    fn sound() -> Vec<u8> {
        let header = [0x2e73_6e64u32, 24, 1600, 3, 8000, 1].map(u32::to_be_bytes).concat();
        [header, vec![0; 1600]].concat()
    }

    #[test]
    fn a_name_is_only_a_name() {
        let folder = tempfile::tempdir().unwrap();
        let names: Vec<std::ffi::OsString> = Vec::from([
            "it's 100%d.png".into(),
            #[cfg(unix)]
            "\"a\".png".into(),
            #[cfg(unix)]
            "concat:a|b.m3u8".into(),
            #[cfg(target_os = "linux")]
            std::os::unix::ffi::OsStringExt::from_vec(b"caf\xe9.wav".to_vec()),
        ]);
        for name in names {
            let path = folder.path().join(name);
            fs::write(&path, sound()).unwrap();
            assert_eq!(open(&path).unwrap().duration(), 100_000, "{path:?}");
        }
    }

    #[test]
    fn a_list_of_other_files_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("real.au"), sound()).unwrap();
        let playlist = "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nreal.au\n#EXT-X-ENDLIST\n";
        for text in [playlist, "ffconcat version 1.0\nfile real.au\n", "file:///real.au\n"] {
            let path = folder.path().join("take.webm");
            fs::write(&path, text).unwrap();
            let message = open(&path).err().unwrap().to_string();
            assert!(message.contains("take.webm` is a playlist or a link"), "{message}");
        }
    }

    #[test]
    fn a_folder_and_an_empty_file_are_named_as_such() {
        let folder = tempfile::tempdir().unwrap();
        assert!(open(folder.path()).err().unwrap().to_string().contains("is a folder"));
        fs::write(folder.path().join("a.mp4"), "").unwrap();
        assert!(open(&folder.path().join("a.mp4")).err().unwrap().to_string().contains("is empty"));
    }
}

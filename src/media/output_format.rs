//! The kinds of file that an episode can be rendered to, and what each one needs.

use std::path::Path;
use std::time::Duration;

use super::audio_out::SoundFormat;
use super::one_track::encoder_named;
use super::picture_encoder::{PRORES, VP9};
use super::wav;
use crate::base::report::{Error, Result};
use crate::base::units::clock;

/// A minute takes several megabytes, and a viewer can neither pause it nor seek in it.
const LONGEST_GIF: Duration = Duration::from_secs(10 * 60);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum OutputFormat {
    #[default]
    Mp4,
    WebM,
    Mov,
    Gif,
    Wav,
    Y4m,
}

impl OutputFormat {
    /// By the extension, in any case. Any other name is an MP4's.
    pub fn of(path: &Path) -> Self {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("webm") => Self::WebM,
            Some("mov") => Self::Mov,
            Some("gif") => Self::Gif,
            Some("wav") => Self::Wav,
            Some("y4m") => Self::Y4m,
            _ => Self::Mp4,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Mp4 => "MP4",
            Self::WebM => "WebM",
            Self::Mov => "MOV",
            Self::Gif => "GIF",
            Self::Wav => "WAV",
            Self::Y4m => "Y4M",
        }
    }

    /// FFmpeg's names for the encoders of its picture and its sound. An MP4's are chosen by `--encoder`, and the
    /// program writes GIF, WAV and Y4M itself.
    pub fn encoders(self) -> Vec<&'static str> {
        match self {
            Self::WebM => vec![VP9, SoundFormat::Opus.encoder()],
            Self::Mov => vec![PRORES, SoundFormat::Pcm.encoder()],
            Self::Mp4 | Self::Gif | Self::Wav | Self::Y4m => Vec::new(),
        }
    }

    /// Refuses a file that could not be written.
    pub fn check(self, length: Duration) -> Result<()> {
        self.require(&self.encoders())?;
        let longest = match self {
            Self::Gif => LONGEST_GIF,
            Self::Wav => wav::LONGEST,
            Self::Mp4 | Self::WebM | Self::Mov | Self::Y4m => return Ok(()),
        };
        if length > longest {
            let message = format!("a {} lasts at most {}, and this is {}", self.name(), clock(longest), clock(length));
            return Err(Error::new(message).help("render a part with `--from` and `--to`"));
        }
        Ok(())
    }

    fn require(self, encoders: &[&str]) -> Result<()> {
        for encoder in encoders {
            if let Err(error) = encoder_named(encoder) {
                return Err(Error { message: format!("cannot write {}: {}", self.name(), error.message), ..error });
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_encoder_is_named_with_its_format_and_the_cure() {
        let error = OutputFormat::WebM.require(&[VP9, "absent"]).unwrap_err();
        assert_eq!(error.message, "cannot write WebM: this system's FFmpeg has no `absent` encoder");
        assert!(error.help.unwrap().contains("install"));
    }
}

//! What a format makes of the settings, before any work.

use std::time::Duration;

use crate::base::report::{Diagnostic, Report, Result};
use crate::base::units::Size;
use crate::media::h264::X264;
use crate::media::output_format::OutputFormat;
use crate::media::quality::Quality;
use crate::render::{Settings, Subtitles};

impl Settings {
    /// Refuses an output of this length that cannot be written, and reports the settings that it cannot follow.
    pub fn check_format(&self, length: Duration, report: &mut Report) -> Result<()> {
        self.output.check(length)?;
        if self.output != OutputFormat::Mp4 && self.encoder != X264 {
            report
                .add(Diagnostic::note(format!("`--encoder` is for MP4, and has no effect on {}", self.output.name())));
        }
        if matches!(self.output, OutputFormat::Gif | OutputFormat::Y4m) && self.subtitles == Subtitles::Soft {
            let name = self.output.name();
            let warning = Diagnostic::warning(format!("a {name} has no text track, so it will have no subtitles"));
            report.add(warning.help("use `--subtitles burn`, or `--subtitles none` if that is what you want"));
        }
        Ok(())
    }

    /// The size of a GIF for which none was asked: the episode's shape, small enough for a web page.
    pub fn gif_size(&self) -> Size {
        let longest = self.size.width.max(self.size.height);
        let wanted = longest.min(if self.quality == Quality::Draft { 320 } else { 480 });
        let side = |full: u32| (full * wanted / longest).next_multiple_of(2).max(16);
        Size::new(side(self.size.width), side(self.size.height))
    }
}

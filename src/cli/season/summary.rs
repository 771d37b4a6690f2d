//! The end of a season's run: a table or JSON, and the exit status.

use std::path::PathBuf;
use std::time::Instant;

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::base::units::{Fps, Frames, clock};
use crate::cli::console::{self, counted};
use crate::cli::{Failure, Outcome};
use crate::render::Renderer;
use crate::render::season::{EpisodeEntry, Shard, Status};

const HEADINGS: [&str; 7] = ["episode", "status", "length", "seed", "time", "reused", "checksum"];

pub struct Summary<'a> {
    started: Instant,
    included: &'a [PathBuf],
    pub backend: &'static str,
    fps: Fps,
    pub shard: Option<Shard>,
    pub slurm: Option<Value>,
    /// Printed in place of the table, when the work is left to others.
    pub in_place_of_table: Option<String>,
    /// By Ctrl-C, or by a task that failed.
    pub cut_short: bool,
}

impl<'a> Summary<'a> {
    pub fn new(started: Instant, included: &'a [PathBuf], renderer: &Renderer, fps: Fps) -> Self {
        let backend = renderer.compositor.backend();
        Self { started, included, backend, fps, shard: None, slurm: None, in_place_of_table: None, cut_short: false }
    }

    pub fn conclude(&self, episodes: &[EpisodeEntry], as_json: bool) -> Outcome {
        let failed: Vec<&EpisodeEntry> =
            episodes.iter().filter(|entry| entry.record.status == Status::Failed).collect();
        let ok = failed.is_empty() && !self.cut_short;
        let printed = match (&self.in_place_of_table, self.shard) {
            _ if as_json => console::print_json(&self.json(episodes, ok)),
            (Some(text), _) => console::print(text),
            (None, Some(Shard { number, count })) => {
                let rendered = counted(episodes.iter().map(|entry| entry.record.segments_rendered).sum(), "segment");
                console::conclude(format_args!(
                    "shard {number}/{count}: {rendered} rendered, in {:.1} s",
                    self.seconds()
                ))
            }
            (None, None) => console::conclude(self.table(episodes)),
        };
        for entry in failed {
            let error = entry.record.error.as_deref().unwrap_or_default();
            console::tell(format!("failed: {}: {error}\n", entry.script.display()));
        }
        if ok { printed } else { Err(Failure::Reported) }
    }

    fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    fn json(&self, episodes: &[EpisodeEntry], ok: bool) -> Value {
        let rounded = |seconds: f64| (seconds * 1e3).round() / 1e3;
        let row = |entry: &EpisodeEntry| {
            let mut row = json!(entry.record);
            row["script"] = entry.script.to_string_lossy().into();
            row["output"] = entry.output.to_string_lossy().into();
            row["length"] =
                entry.record.frames.map(|frames| rounded(self.fps.duration(Frames(frames)).as_secs_f64())).into();
            row["seconds"] = rounded(entry.record.seconds).into();
            row
        };
        let total = |count: fn(&EpisodeEntry) -> usize| episodes.iter().map(count).sum::<usize>();
        json!({
            "ok": ok, "backend": self.backend, "seconds": rounded(self.seconds()),
            "segments_rendered": total(|entry| entry.record.segments_rendered),
            "segments_reused": total(|entry| entry.record.segments_reused),
            "episodes": Vec::from_iter(episodes.iter().map(row)),
            "included": Vec::from_iter(self.included.iter().map(|path| path.to_string_lossy())),
            "shard": self.shard, "slurm": self.slurm,
        })
    }

    fn table(&self, episodes: &[EpisodeEntry]) -> String {
        let rows: Vec<[String; 7]> =
            [HEADINGS.map(str::to_owned)].into_iter().chain(episodes.iter().map(|entry| self.row(entry))).collect();
        let widths: [usize; 7] =
            std::array::from_fn(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0));
        let line = |row: &[String; 7]| {
            let cell = |(column, text): (usize, &String)| {
                let padding = " ".repeat(widths[column] - text.width());
                if (2..6).contains(&column) { padding + text } else { format!("{text}{padding}") }
            };
            Vec::from_iter(row.iter().enumerate().map(cell)).join("  ").trim_end().to_owned() + "\n"
        };
        let totals =
            [Status::Rendered, Status::UpToDate, Status::Failed, Status::Pending].into_iter().filter_map(|status| {
                let count = episodes.iter().filter(|entry| entry.record.status == status).count();
                (count > 0).then(|| format!("{count} {}", words(status)))
            });
        let lines = String::from_iter(rows.iter().map(line));
        let totals = Vec::from_iter(totals).join(", ");
        format!("{lines}{}: {totals}, in {:.1} s", counted(episodes.len(), "episode"), self.seconds())
    }

    fn row(&self, entry: &EpisodeEntry) -> [String; 7] {
        let record = &entry.record;
        let segments = record.segments_reused + record.segments_rendered;
        [
            Some(entry.name().replace(char::is_control, "?")),
            Some(words(record.status).to_owned()),
            record.frames.map(|frames| clock(self.fps.duration(Frames(frames)))),
            record.seed.map(|seed| seed.to_string()),
            Some(format!("{:.1} s", record.seconds)),
            record.checksum.as_ref().map(|_| format!("{}/{segments}", record.segments_reused)),
            record.checksum.as_ref().map(|checksum| format!("{checksum:.16}")),
        ]
        .map(|cell| cell.unwrap_or("-".to_owned()))
    }
}

fn words(status: Status) -> &'static str {
    match status {
        Status::Pending => "pending",
        Status::Rendered => "rendered",
        Status::UpToDate => "up to date",
        Status::Failed => "failed",
    }
}

//! A timeline as a shot list for people to read.

use std::fmt;

use super::{Bus, Caption, Effect, Layer, Place, Role, Shot, Timeline};
use crate::base::units::clock;

impl fmt::Display for Timeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let length = clock(self.fps.duration(self.frames));
        let fps = self.fps.to_string();
        let fps = fps.trim_end_matches("/1");
        writeln!(f, "{length}, {} frames at {fps} fps, {} shots, seed {}", self.frames.0, self.shots.len(), self.seed)?;
        let mut location = &None;
        let mut sounds = self.sounds.iter().filter(|sound| sound.bus != Bus::Voice).peekable();
        for shot in &self.shots {
            if std::mem::replace(&mut location, &shot.location) != &shot.location {
                writeln!(f, "\n@{}", shot.location.as_deref().unwrap_or_default())?;
            }
            let line = match &shot.file {
                Some(file) => format!("{file}:{}", shot.line),
                None => format!("line {}", shot.line),
            };
            let start = clock(self.fps.duration(shot.start));
            writeln!(f, "{start:>7}  {line:<9} {:<11} {}", shot.name(), picture(shot))?;
            while let Some(sound) = sounds.next_if(|sound| sound.start < self.fps.samples(shot.end)) {
                writeln!(f, "{:31}[{}]", "", sound.asset)?;
            }
            for subtitle in self.subtitles_in(shot.start..shot.end) {
                writeln!(f, "{:31}{}: {}", "", subtitle.speaker, subtitle.words.text)?;
            }
        }
        Ok(())
    }
}

/// Who or what a shot shows, and what happens to the picture.
fn picture(shot: &Shot) -> String {
    let cast =
        |role: Role| shot.layers.iter().filter(|layer| layer.role == role).map(figure).collect::<Vec<_>>().join(", ");
    let people = [cast(Role::Speaker), cast(Role::Listener)].into_iter().filter(|names| !names.is_empty());
    let mut parts = vec![people.collect::<Vec<_>>().join(" to ")];
    let pictures = shot.layers.iter().filter(|layer| shot.layers.len() == 1 || layer.place == Place::Whole);
    parts.extend(pictures.filter(|layer| layer.asset.drawing().is_none()).map(|layer| layer.asset.to_string()));
    parts.extend(shot.captions.iter().filter_map(|caption| match caption {
        Caption::Card { text, .. } => Some(format!("\"{}\"", text.replace('\n', " / "))),
        Caption::Menu { options, chosen: Some(chosen), .. } => {
            options.get(*chosen).map(|option| format!("chosen: {option}"))
        }
        Caption::Menu { options, .. } => Some(format!("choice: {}", options.join(" / "))),
        Caption::Board { .. } => None,
    }));
    parts.extend((shot.camera.from != shot.camera.to).then(|| "camera moves".to_owned()));
    parts.extend(shot.camera.shake.then(|| "camera shakes".to_owned()));
    parts.extend(shot.effect.map(|effect| match effect {
        Effect::Dissolve => "dissolve".to_owned(),
        Effect::Wipe => "wipe".to_owned(),
        Effect::Veil { colour, opacity: [from, to] } => {
            format!("fade {} {colour}", if to > from { "to" } else { "from" })
        }
    }));
    parts.retain(|part| !part.is_empty());
    parts.join("; ")
}

/// `mario (happy:wave)`, or for a take, `mario (happy:wave from 0:12.5)`.
fn figure(layer: &Layer) -> String {
    let file = layer.asset.as_str().rsplit('/').next().filter(|_| layer.asset.drawing().is_none());
    let stem = file.map(|file| file.rsplit_once('.').map_or(file, |(stem, _)| stem));
    let variant = stem.map_or(String::new(), |stem| format!(":{stem}"));
    let from = layer.playhead.map_or(String::new(), |playhead| format!(" from {}", clock(playhead.offset.duration())));
    format!(
        "{} ({}{variant}{from})",
        layer.character.as_deref().unwrap_or_default(),
        layer.state.as_deref().unwrap_or_default()
    )
}

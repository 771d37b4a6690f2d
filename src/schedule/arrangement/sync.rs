//! The layer of a character with `sync = true`: stretches of a take for their words, and its pauses for silence.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use super::{Arrangement, Bearing};
use crate::base::pick::Pick;
use crate::base::units::{Frames, Samples};
use crate::model::asset::{Angle, Asset};
use crate::model::timeline::{Change, Layer, Place, Sound};
use crate::schedule::casting::ChosenClips;
use crate::schedule::takes::{LongTake, QuietPosition, Seek, SpeechRequest};

/// The words that are spoken in a shot.
#[derive(Clone)]
pub struct SpokenWords {
    /// The key of the voice's picks.
    pub key: Pick,
    pub length: Samples,
    pub pace: f32,
    /// The frames of the episode that the words and the silence after them have.
    pub frames: Range<Frames>,
}

/// What the takes in a shot leave behind, by the names of their characters.
#[derive(Default)]
pub struct TakeProgress {
    /// The sound of each speaker who was shown in a take.
    pub voices: HashMap<String, Vec<Sound>>,
    positions: HashMap<String, TakePosition>,
}

impl TakeProgress {
    /// Makes everyone pick afresh. It is done for each line, so that no line's picture depends on another's.
    pub fn forget_positions(&mut self) {
        self.positions.clear();
    }
}

/// Where a character has got to, so that the next shot of the same line can go on from there.
struct TakePosition {
    take: Rc<LongTake>,
    quiet: QuietPosition,
    next_syllable: Option<usize>,
}

/// Some frames of a shot, through which a character is turned the same way.
#[derive(Clone)]
pub(super) struct HeldBearing {
    pub bearing: Bearing,
    pub frames: Range<Frames>,
}

/// The clips for one bearing.
struct SyncClips<'a> {
    state: &'a str,
    /// The angle that they were filmed from, which is another than the bearing's if that is missing.
    angle: Angle,
    chosen: ChosenClips<'a>,
    mirrored: bool,
}

impl SyncClips<'_> {
    fn looping(&self, asset: &Asset, at: Frames) -> Change {
        Change { at, asset: asset.clone(), mirrored: self.mirrored, playhead: None }
    }

    fn playing(&self, take: &LongTake, seeks: &[Seek]) -> Vec<Change> {
        let change = |seek: &Seek| Change { playhead: Some(seek.playhead), ..self.looping(&take.asset, seek.at) };
        seeks.iter().map(change).collect()
    }
}

impl<'a> Arrangement<'_, 'a> {
    /// `bearings` cover the shot, in order. `None` for a character who has no clips.
    pub(super) fn sync_layer(&mut self, who: &str, bearings: &[HeldBearing], place: Place) -> Option<Layer> {
        let mut changes = Vec::new();
        let mut opening = None;
        let mut silent_from = Frames(0);
        if let Some(words) = self.talk.words.as_ref().filter(|_| self.talk.is_by(who)) {
            // Another angle is another take with other words, so a speaker keeps one bearing until the words end.
            let end = self.talk.until.unwrap_or(self.length);
            let bearing = bearings.iter().max_by_key(|held| held.frames.end.min(end) - held.frames.start)?.bearing;
            let clips = self.sync_clips(who, bearing, true)?;
            silent_from = self.speak(who, &clips, words, &mut changes);
            opening = Some((clips.state, bearing.faces));
        }
        for held in bearings.iter().filter(|held| held.frames.end > silent_from) {
            let clips = self.sync_clips(who, held.bearing, false)?;
            self.keep_quiet(who, &clips, held.frames.start.max(silent_from)..held.frames.end, &mut changes);
            opening.get_or_insert((clips.state, held.bearing.faces));
        }
        changes.dedup_by(|next, last| last.playhead.is_none() && *last == Change { at: last.at, ..next.clone() });

        let (state, faces) = opening?;
        let mut changes = changes.into_iter();
        let Change { asset, playhead, .. } = changes.next()?;
        Some(Layer { playhead, changes: changes.collect(), ..self.filmed_layer(who, state, asset, faces, place) })
    }

    fn sync_clips(&mut self, who: &str, bearing: Bearing, talks: bool) -> Option<SyncClips<'a>> {
        let member = &self.cast[who];
        let wanted = member.variant.as_deref();
        let variants = self.casting.variants(&member.performer, &member.state, bearing.angle, talks, self.at)?;
        let variants = self.casting.prefer_takes(&member.performer, variants, wanted, self.at);
        let posed = self.talk.posed && self.talk.is_by(who);
        Some(SyncClips {
            state: variants.state,
            angle: variants.angle,
            chosen: variants.choose(&member.pick(self.line, bearing.angle.name()), wanted, posed)?,
            mirrored: member.performer.settings.mirrored_to_face(bearing.faces),
        })
    }

    /// Adds the picture of the words, and tells the frame at which it ends.
    fn speak(&mut self, who: &str, clips: &SyncClips, words: &SpokenWords, changes: &mut Vec<Change>) -> Frames {
        let before = self.takes.positions.remove(who);
        let Some(take) = self.casting.take(clips.chosen.talking, clips.angle, self.at) else {
            changes.push(clips.looping(&clips.chosen.talking.asset, Frames(0)));
            return self.talk.until.unwrap_or(self.length).max(Frames(1));
        };
        let line = take.speak(&SpeechRequest {
            pick: self.cast[who].pick(&words.key, "stretch").and(who),
            words: words.length,
            pace: words.pace,
            frames: words.frames.clone(),
            fps: self.fps,
            resume: before.filter(|before| before.take.asset == take.asset).and_then(|before| before.next_syllable),
        });
        changes.extend(clips.playing(&take, &line.seeks));
        self.takes.voices.insert(who.to_owned(), line.sounds);
        if let Some(quiet) = line.quiet {
            let position = TakePosition { take, quiet, next_syllable: line.next_syllable };
            self.takes.positions.insert(who.to_owned(), position);
        }
        line.end
    }

    /// Adds the picture of a silence: the pause that the take has reached, or else an idle clip or another pause.
    fn keep_quiet(&mut self, who: &str, clips: &SyncClips, frames: Range<Frames>, changes: &mut Vec<Change>) {
        let ChosenClips { talking, silent } = clips.chosen;
        let needed = self.fps.samples(frames.end - frames.start);
        let can_go_on = |position: &TakePosition| {
            [&talking.asset, &silent.asset].contains(&&position.take.asset) && position.quiet.can_last(needed)
        };
        let mut position = match self.takes.positions.remove(who).filter(can_go_on) {
            Some(position) => position,
            None => {
                let Some(take) = self.casting.take(silent, clips.angle, self.at) else {
                    return changes.push(clips.looping(&silent.asset, frames.start));
                };
                self.casting.check_pauses(&take, self.at);
                let quiet = take.quiet_position(&self.cast[who].pick(self.line, "pause").and(who), needed);
                TakePosition { take, quiet, next_syllable: None }
            }
        };
        changes.extend(clips.playing(&position.take, &position.quiet.play(frames, self.fps)));
        self.takes.positions.insert(who.to_owned(), position);
    }
}

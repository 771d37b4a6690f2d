//! An episode cut into pieces, each named by a digest of all that shapes it: no paths, and no position.

use std::hash::Hash;
use std::ops::Range;
use std::sync::OnceLock;
use std::time::Duration;

use rayon::prelude::*;

use super::sound_gain::gain_key;
use super::sound_plan::SoundSpan;
use super::{Renderer, Subtitles};
use crate::base::digest::{BUILD, Digest, Digester};
use crate::base::report::{Error, Result};
use crate::base::units::Frames;
use crate::episode::Episode;
use crate::model::timeline::{Chapter, Role};
use crate::picture::{PinnedCompositor, ShotScenes};

const LONGEST_SEGMENT: Duration = Duration::from_secs(10);
/// Mixing and encoding sound takes about this many times less than drawing and encoding its picture.
const SOUND_IS_CHEAPER: u64 = 25;

pub struct Plan<'e> {
    pub episode: &'e Episode,
    /// The part of the episode that is rendered.
    pub frames: Range<Frames>,
    /// In order. They tile `frames`.
    pub segments: Vec<Piece>,
    /// In order. Each overlaps the one before.
    pub sound: Vec<Piece>,
    /// The master gain in decibels, once it has been found in the cache or measured.
    pub(super) gain: OnceLock<f32>,
    pub(super) gain_key: Digest,
    /// The segments' keys hold its adapter, so no other may draw them.
    pub compositor: PinnedCompositor,
    /// The same for two plans only if their MP4s are the same.
    pub key: Digest,
    /// The first fault in making a piece. The plan's other pieces are then not tried.
    pub failure: OnceLock<Error>,
}

/// A segment of the picture, or about ten seconds of the sound: one entry in the cache.
pub struct Piece {
    /// Its name on every machine, whatever has been measured there. [`Plan::entry`] gives its key in the cache.
    pub key: Digest,
    pub frames: Range<Frames>,
    pub kind: PieceKind,
    /// Its background, speaker and listeners. Pieces that are near in this order share plates.
    pub clips: Vec<Digest>,
    /// Whether this is a single frame whose `idr_pic_id` must differ from the usual one.
    pub second_idr: bool,
}

pub enum PieceKind {
    Segment,
    Sound { span: SoundSpan, digest: Digest },
}

impl PieceKind {
    pub(super) fn sound_entry(digest: Digest, gain: f32) -> Digest {
        Digest::of(&(digest, gain.to_bits()))
    }
}

impl Piece {
    pub fn is_segment(&self) -> bool {
        matches!(self.kind, PieceKind::Segment)
    }

    /// The work in it, in frames of picture.
    pub fn cost(&self) -> u64 {
        let frames = (self.frames.end - self.frames.start).0;
        if self.is_segment() { frames } else { 1 + frames / SOUND_IS_CHEAPER }
    }
}

impl Renderer {
    /// Plans some frames of an episode, and keeps what they need from being trimmed out of the cache.
    pub fn plan<'e>(&self, episode: &'e Episode, frames: Range<Frames>) -> Result<Plan<'e>> {
        let timeline = &episode.timeline;
        let format = self.settings.format(episode.timeline.fps);
        let compositor = self.compositor.pinned().clone();
        let recipe = Digest::of(&(BUILD, &format, self.encoder_fingerprint(timeline.fps)?, compositor.adapter()));
        let shots = timeline.shot_at(frames.start)..=timeline.shot_at(frames.end - Frames(1));
        let segments: Vec<Vec<Piece>> = self.pool.install(|| {
            Vec::from_iter(episode.assets()).par_iter().try_for_each(|asset| episode.store.digest(asset).map(drop))?;
            self.measure_figures(episode);
            shots.into_par_iter().map(|shot| self.segments(episode, shot, &frames, recipe)).collect::<Result<_>>()
        })?;
        let mut segments: Vec<Piece> = segments.into_iter().flatten().collect();
        alternate_idr_ids(&mut segments);
        let gain_key = gain_key(timeline, &episode.store, self.settings.loudness)?;
        let gain = self.stored_gain(gain_key).map(OnceLock::from).unwrap_or_default();
        let sound = self.pool.install(|| sound_pieces(episode, &frames, gain_key))?;
        let failure = OnceLock::new();
        let mut plan = Plan { episode, frames, segments, sound, gain, gain_key, compositor, key: recipe, failure };

        let soft = (self.settings.subtitles == Subtitles::Soft).then(|| episode.text_tracks(&plan.frames));
        let beside = serde_json::json!([soft, plan.chapters()]).to_string();
        plan.key = Digest::of(&(plan.pieces().map(|piece| piece.key).collect::<Vec<_>>(), beside));
        self.cache.lease(plan.pieces().filter_map(|piece| plan.entry(piece)).chain([gain_key]))?;
        Ok(plan)
    }

    fn segments(&self, episode: &Episode, index: usize, wanted: &Range<Frames>, recipe: Digest) -> Result<Vec<Piece>> {
        let timeline = &episode.timeline;
        let shot = &episode.timeline.shots[index];
        let scenes = ShotScenes::new(episode, self.settings.look(), index)?;
        // All of one side's shots come together, so the listeners' small plates stay while the speakers' large ones change.
        let order = [Role::Background, Role::Speaker, Role::Listener];
        let layers = order.iter().flat_map(|role| shot.layers.iter().filter(move |layer| layer.role == *role));
        let clips = layers.map(|layer| episode.store.digest(&layer.asset)).collect::<Result<Vec<_>>>()?;

        let step = timeline.fps.frames(LONGEST_SEGMENT);
        let spans = (shot.start.0..shot.end.0).step_by(step.0 as usize).map(Frames);
        let spans = spans.map(|start| start.max(wanted.start)..(start + step).min(shot.end).min(wanted.end));
        let segment = |frames: Range<Frames>| {
            let mut digester = Digester::default();
            recipe.hash(&mut digester);
            (frames.start.0..frames.end.0).for_each(|frame| scenes.at(Frames(frame)).hash(&mut digester));
            Piece { key: digester.digest(), frames, kind: PieceKind::Segment, clips: clips.clone(), second_idr: false }
        };
        Ok(spans.filter(|frames| !frames.is_empty()).map(segment).collect())
    }
}

fn sound_pieces(episode: &Episode, frames: &Range<Frames>, gain_key: Digest) -> Result<Vec<Piece>> {
    let timeline = &episode.timeline;
    let piece = |span: SoundSpan| {
        let digest = span.digest(timeline, &episode.store)?;
        let [start, end] = [span.heard.start, span.heard.end].map(|time| timeline.fps.frame_at(time.duration()));
        let kind = PieceKind::Sound { span, digest };
        Ok(Piece {
            key: Digest::of(&(digest, gain_key)),
            frames: start..end,
            kind,
            clips: Vec::new(),
            second_idr: false,
        })
    };
    SoundSpan::all(timeline, frames).into_par_iter().map(piece).collect()
}

/// A segment starts with an IDR picture, so after a segment of one frame two of those stand in a row. They must differ.
fn alternate_idr_ids(segments: &mut [Piece]) {
    let mut next_is_usual = false;
    for segment in segments.iter_mut().rev() {
        if next_is_usual && segment.frames.end - segment.frames.start == Frames(1) {
            segment.second_idr = true;
            segment.key = Digest::of(&(segment.key, "second IDR"));
        }
        next_is_usual = !segment.second_idr;
    }
}

impl Plan<'_> {
    pub fn pieces(&self) -> impl Iterator<Item = &Piece> {
        self.sound.iter().chain(&self.segments)
    }

    /// A piece's key in the cache. That of a piece of sound holds the master gain, and is `None` until it is known.
    pub fn entry(&self, piece: &Piece) -> Option<Digest> {
        match piece.kind {
            PieceKind::Segment => Some(piece.key),
            PieceKind::Sound { digest, .. } => self.gain.get().map(|&gain| PieceKind::sound_entry(digest, gain)),
        }
    }

    pub fn length(&self) -> Frames {
        self.frames.end - self.frames.start
    }

    /// A frame of the episode, as a frame of the output.
    fn in_output(&self, frame: Frames) -> Frames {
        frame.min(self.frames.end) - self.frames.start
    }

    /// Timed from the output's start.
    pub fn chapters(&self) -> Vec<Chapter> {
        let moved = |chapter: &Chapter| Chapter {
            start: self.in_output(chapter.start),
            end: self.in_output(chapter.end),
            ..chapter.clone()
        };
        self.episode.timeline.chapters.iter().map(moved).filter(|chapter| chapter.start < chapter.end).collect()
    }
}

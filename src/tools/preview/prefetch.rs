//! Draws frames ahead of the one that is due, a shot to a thread, so that a cut to new clips does not stall.

use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::base::locked;
use crate::base::report::{Error, Result};
use crate::base::units::Frames;
use crate::base::yuv::Yuv709Frame;
use crate::episode::Episode;
use crate::picture::{Compositor, FrameDrawer, Look, draw_frame};

/// Long enough to reach into the next line.
const AHEAD: Duration = Duration::from_secs(4);
/// The most that the frames drawn ahead may take, in bytes.
pub const MEMORY: usize = 96 << 20;

struct ShotFrames {
    episode: Arc<Episode>,
    due: Frames,
    /// Those from `due` on, and the last before it.
    ready: BTreeMap<Frames, Arc<Yuv709Frame>>,
    /// The shot that each thread works on. A clip decodes fastest from start to end.
    claims: Vec<Option<usize>>,
    ahead: Frames,
    fault: Option<Error>,
    closed: bool,
}

impl ShotFrames {
    /// Gives a thread the earliest frame that is missing from a shot that no other has.
    fn assign(&mut self, thread: usize) -> Option<Frames> {
        let timeline = &self.episode.timeline;
        let is_free =
            |shot| self.claims.iter().enumerate().all(|(other, claim)| other == thread || *claim != Some(shot));
        let frames = (self.due.0..(self.due + self.ahead).min(timeline.frames).0).map(Frames);
        let frame = frames.filter(|frame| !self.ready.contains_key(frame)).find(|&at| is_free(timeline.shot_at(at)))?;
        self.claims[thread] = Some(timeline.shot_at(frame));
        Some(frame)
    }
}

pub struct Prefetcher {
    shot_frames: Arc<(Mutex<ShotFrames>, Condvar)>,
    threads: Vec<JoinHandle<()>>,
    pub compositor: Compositor,
}

impl Prefetcher {
    pub fn new(episode: Arc<Episode>, compositor: &Compositor, look: Look, threads: usize) -> Result<Self> {
        let affordable = Frames((MEMORY / (look.size.area() * 3 / 2)).max(2) as u64);
        let ahead = episode.timeline.fps.frames(AHEAD).min(affordable);
        let ready = BTreeMap::new();
        let claims = vec![None; threads];
        let shot_frames = ShotFrames { episode, due: Frames(0), ready, claims, ahead, fault: None, closed: false };
        let mut prefetcher = Self {
            shot_frames: Arc::new((Mutex::new(shot_frames), Condvar::new())),
            threads: Vec::new(),
            compositor: compositor.clone(),
        };
        for thread in 0..threads {
            let shot_frames = prefetcher.shot_frames.clone();
            let drawer = compositor.frame_drawer(look.size)?;
            prefetcher.threads.push(thread::spawn(move || draw_ahead(&shot_frames, thread, drawer, look)));
        }
        Ok(prefetcher)
    }

    pub fn load(&self, episode: Arc<Episode>, due: Frames) {
        let mut shot_frames = locked(&self.shot_frames.0);
        shot_frames.episode = episode;
        shot_frames.due = due;
        shot_frames.fault = None;
        shot_frames.ready.clear();
        self.shot_frames.1.notify_all();
    }

    /// Makes a frame the one that is due, and gives it; or, if it is late, the last one that was drawn before it.
    pub fn turn_to(&self, due: Frames) -> Option<(Frames, Arc<Yuv709Frame>)> {
        let mut shot_frames = locked(&self.shot_frames.0);
        let latest = shot_frames.ready.range(..=due).next_back().map(|(frame, picture)| (*frame, picture.clone()));
        if shot_frames.due != due {
            let kept = latest.as_ref().map_or(due, |(frame, _)| *frame)..due + shot_frames.ahead;
            shot_frames.ready.retain(|frame, _| kept.contains(frame));
            shot_frames.due = due;
            self.shot_frames.1.notify_all();
        }
        latest
    }

    /// Whether the frame that is due and the next few are drawn, so that playing can start smoothly.
    pub fn is_primed(&self) -> bool {
        let shot_frames = locked(&self.shot_frames.0);
        let end = (shot_frames.due + shot_frames.ahead.min(Frames(6))).min(shot_frames.episode.timeline.frames);
        (shot_frames.due.0..end.0).all(|frame| shot_frames.ready.contains_key(&Frames(frame)))
    }

    pub fn take_fault(&self) -> Option<Error> {
        locked(&self.shot_frames.0).fault.take()
    }
}

/// A graphics driver may crash if the program ends while a thread is in it.
impl Drop for Prefetcher {
    fn drop(&mut self) {
        locked(&self.shot_frames.0).closed = true;
        self.shot_frames.1.notify_all();
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}

fn draw_ahead(
    (shared, moved): &(Mutex<ShotFrames>, Condvar),
    thread: usize,
    mut drawer: Box<dyn FrameDrawer>,
    look: Look,
) {
    let mut shot_frames = locked(shared);
    while !shot_frames.closed {
        let claim = shot_frames.claims[thread];
        let Some(frame) = shot_frames.assign(thread) else {
            shot_frames = moved.wait(shot_frames).unwrap_or_else(PoisonError::into_inner);
            continue;
        };
        if shot_frames.claims[thread] != claim {
            moved.notify_all();
        }
        let episode = shot_frames.episode.clone();
        drop(shot_frames);
        let drawn = draw_frame(&mut *drawer, &episode, look, frame);
        shot_frames = locked(shared);
        if Arc::ptr_eq(&episode, &shot_frames.episode) {
            let picture = drawn.unwrap_or_else(|fault| {
                shot_frames.fault = Some(fault);
                Yuv709Frame::black(look.size)
            });
            shot_frames.ready.insert(frame, Arc::new(picture));
        }
    }
}

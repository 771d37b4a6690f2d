//! Draws frames ahead of the one that is due, a shot to a thread, so that a cut to new clips does not stall.

use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::episode::Episode;
use crate::locked;
use crate::picture::{Easel, Look, Painter, draw_frame};
use crate::report::{Error, Result};
use crate::units::Frames;
use crate::yuv::Yuv709Frame;

/// Long enough to reach into the next line.
const AHEAD: Duration = Duration::from_secs(4);
/// The most that the frames drawn ahead may take, in bytes.
pub const MEMORY: usize = 96 << 20;

struct Reel {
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

impl Reel {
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

pub struct Projector {
    reel: Arc<(Mutex<Reel>, Condvar)>,
    threads: Vec<JoinHandle<()>>,
}

impl Projector {
    pub fn new(episode: Arc<Episode>, painter: &Painter, look: Look, threads: usize) -> Result<Self> {
        let affordable = Frames((MEMORY / (look.size.area() * 3 / 2)).max(2) as u64);
        let ahead = episode.timeline.fps.frames(AHEAD).min(affordable);
        let (ready, claims) = (BTreeMap::new(), vec![None; threads]);
        let reel = Reel { episode, due: Frames(0), ready, claims, ahead, fault: None, closed: false };
        let mut projector = Self { reel: Arc::new((Mutex::new(reel), Condvar::new())), threads: Vec::new() };
        for thread in 0..threads {
            let (reel, easel) = (projector.reel.clone(), painter.easel(look.size)?);
            projector.threads.push(thread::spawn(move || draw_ahead(&reel, thread, easel, look)));
        }
        Ok(projector)
    }

    pub fn load(&self, episode: Arc<Episode>, due: Frames) {
        let mut reel = locked(&self.reel.0);
        (reel.episode, reel.due, reel.fault) = (episode, due, None);
        reel.ready.clear();
        self.reel.1.notify_all();
    }

    /// Makes a frame the one that is due, and gives it; or, if it is late, the last one that was drawn before it.
    pub fn turn_to(&self, due: Frames) -> Option<(Frames, Arc<Yuv709Frame>)> {
        let mut reel = locked(&self.reel.0);
        let latest = reel.ready.range(..=due).next_back().map(|(frame, picture)| (*frame, picture.clone()));
        if reel.due != due {
            let kept = latest.as_ref().map_or(due, |(frame, _)| *frame)..due + reel.ahead;
            reel.ready.retain(|frame, _| kept.contains(frame));
            reel.due = due;
            self.reel.1.notify_all();
        }
        latest
    }

    /// Whether the frame that is due and the next few are drawn, so that playing can start smoothly.
    pub fn is_primed(&self) -> bool {
        let reel = locked(&self.reel.0);
        let end = (reel.due + reel.ahead.min(Frames(6))).min(reel.episode.timeline.frames);
        (reel.due.0..end.0).all(|frame| reel.ready.contains_key(&Frames(frame)))
    }

    pub fn take_fault(&self) -> Option<Error> {
        locked(&self.reel.0).fault.take()
    }
}

/// A graphics driver may crash if the program ends while a thread is in it.
impl Drop for Projector {
    fn drop(&mut self) {
        locked(&self.reel.0).closed = true;
        self.reel.1.notify_all();
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}

fn draw_ahead((shared, moved): &(Mutex<Reel>, Condvar), thread: usize, mut easel: Box<dyn Easel>, look: Look) {
    let mut reel = locked(shared);
    while !reel.closed {
        let claim = reel.claims[thread];
        let Some(frame) = reel.assign(thread) else {
            reel = moved.wait(reel).unwrap_or_else(PoisonError::into_inner);
            continue;
        };
        if reel.claims[thread] != claim {
            moved.notify_all();
        }
        let episode = reel.episode.clone();
        drop(reel);
        let drawn = draw_frame(&mut *easel, &episode.timeline, &episode.show, look, frame);
        reel = locked(shared);
        if Arc::ptr_eq(&episode, &reel.episode) {
            let picture = drawn.unwrap_or_else(|fault| {
                reel.fault = Some(fault);
                Yuv709Frame::black(look.size)
            });
            reel.ready.insert(frame, Arc::new(picture));
        }
    }
}

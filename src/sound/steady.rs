//! Decides how ambience loops: a steady sound without the silence and fades at its ends, and separate sounds whole.

use std::ops::Range;

use crate::base::units::Samples;
use crate::model::facts::Envelope;

/// The level is judged over this many ticks of 10 ms at a time.
const WINDOW: usize = 5;
/// In windows: ten seconds. A longer quiet stretch is part of the recording.
const LONGEST_FADE: usize = 200;
/// A window with less than this share of the mean power is silence: 40 dB down.
const SILENCE: f32 = 1e-4;
/// A fade is over at this share of the median power: 1 dB down.
const FADED_IN: f32 = 0.8;
/// An event, such as a tick or a hoot, has this many times the power of what is around it: 9 dB more.
const EVENT: f32 = 8.0;
/// In windows: a second. No crossfade can swallow a longer sound.
const LONGEST_EVENT: usize = 20;

#[derive(Clone)]
pub enum AmbienceLoop {
    /// All of the file, so that its events keep their rhythm.
    Whole { has_event_at_seam: bool },
    /// The end of `part` is blended into its start. No event lies within `room` of either.
    Overlapped { part: Range<Samples>, room: Samples },
}

/// Given the power of each tick. `None` for a recording that is silent or too short to judge.
pub fn ambience_loop(ticks: &[f32]) -> Option<AmbienceLoop> {
    let powers: Vec<f32> = ticks.chunks_exact(WINDOW).map(|window| window.iter().sum()).collect();
    let mean = powers.iter().sum::<f32>() / powers.len() as f32;
    let is_heard = |power: &f32| *power > SILENCE * mean;
    let heard = powers.iter().position(is_heard)?..powers.iter().rposition(is_heard)? + 1;
    let part = without_fades(&powers, heard.clone());
    let steady = &powers[part.clone()];

    let is_sparse = 2 * heard.len() <= powers.len() || !is_heard(&background(steady));
    if is_sparse || !events(&powers).is_empty() && ends_meet(&powers, background(steady)) {
        return Some(AmbienceLoop::Whole { has_event_at_seam: has_event_at_seam(ticks) });
    }
    let distance_to_an_end = |event: &Range<usize>| event.start.min(steady.len() - event.end);
    let room = events(steady).iter().map(distance_to_an_end).min().unwrap_or(steady.len());
    let time = |windows: usize| Samples((windows * WINDOW) as u64 * Envelope::TICK.0);
    Some(AmbienceLoop::Overlapped { part: time(part.start)..time(part.end), room: time(room) })
}

fn without_fades(powers: &[f32], heard: Range<usize>) -> Range<usize> {
    let powers = &powers[heard.clone()];
    let median = nth_quietest(powers, powers.len() / 2);
    let is_faded = |power: &&f32| **power < FADED_IN * median;
    let longest = LONGEST_FADE.min(powers.len() / 3);
    let fade_in = powers.iter().take(longest).take_while(is_faded).count();
    let fade_out = powers.iter().rev().take(longest).take_while(is_faded).count();
    heard.start + fade_in..heard.end - fade_out
}

fn nth_quietest(powers: &[f32], rank: usize) -> f32 {
    *powers.to_vec().select_nth_unstable_by(rank, f32::total_cmp).1
}

/// The power between events.
fn background(powers: &[f32]) -> f32 {
    nth_quietest(powers, powers.len() / 10)
}

/// The sounds that start suddenly and soon end, unlike a swell of wind. The windows are taken as a loop.
fn events(powers: &[f32]) -> Vec<Range<usize>> {
    let count = powers.len();
    let mut events = Vec::new();
    for (at, &power) in powers.iter().enumerate() {
        let earlier = |windows: usize| powers[(at + windows * (count - 1)) % count];
        let is_far_quieter = |other: f32| EVENT * other < power;
        // The window just before may hold the start of the same event.
        if is_far_quieter(earlier(2).max(earlier(3)))
            && let Some(end) = (at + 1..=at + LONGEST_EVENT).find(|later| is_far_quieter(powers[later % count]))
        {
            events.push(at.saturating_sub(1)..end.min(count));
        }
    }
    events
}

/// Whether the background is unfaded and about as loud at both ends, so that it needs no crossfade.
fn ends_meet(powers: &[f32], background: f32) -> bool {
    let span = LONGEST_EVENT.min(powers.len());
    let opening = nth_quietest(&powers[..span], 0);
    let closing = nth_quietest(&powers[powers.len() - span..], 0);
    4.0 * opening.min(closing) > background.max(opening).max(closing)
}

fn has_event_at_seam(ticks: &[f32]) -> bool {
    let quieter_end = ticks[0].min(ticks[ticks.len() - 1]);
    ticks.iter().rev().take(WINDOW).chain(&ticks[..1]).any(|&power| power > EVENT * quieter_end)
}

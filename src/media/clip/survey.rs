//! One pass over a clip's packets, with no decoding: when each frame shows, where decoding can start, and whether
//! anything is missing.

use std::cmp::Reverse;
use std::path::Path;
use std::time::Duration;

use ffmpeg_next::format::context::Input;
use ffmpeg_next::{Packet, Rational, ffi};

use super::packets::{AlphaLayer, Syntax, alpha_layer};
use crate::base::report::Result;
use crate::base::units::clock;
use crate::media::input::{complaints, damaged};

/// When a clip's frames show, as its file tells it.
#[derive(Clone, Debug)]
pub struct Stamps {
    /// Ticks a second, as a numerator and a denominator.
    pub ticks_a_second: (u64, u64),
    /// The tick of each frame, rising from 0.
    pub starts: Vec<u64>,
    /// How many ticks the last frame stays, if the file says.
    pub last: Option<u64>,
    /// The frames a second that the file claims, as a numerator and a denominator.
    pub claimed_rate: Option<(u64, u64)>,
}

/// How to find each frame.
#[derive(Debug)]
pub struct Index {
    /// Each frame's presentation timestamp, or its number if `counted`.
    pub frames: Vec<i64>,
    /// The file has no usable timestamps, so a frame is found by counting from the start.
    pub counted: bool,
    /// The packets, in order, at which decoding can start afresh.
    pub keys: Vec<Key>,
    /// How many packets come before the first that can be decoded, in a recording that starts mid-stream.
    pub lead_in: usize,
    /// The timestamp of the packet that looks most like damage, if any does.
    pub suspect: Option<i64>,
    pub alpha_layer: Option<AlphaLayer>,
}

#[derive(Clone, Copy, Debug)]
pub struct Key {
    pub pts: i64,
    /// Where to seek to, so as to land at or before the packet.
    pub seek: i64,
}

/// What is kept of a packet.
struct Entry {
    pts: Option<i64>,
    dts: Option<i64>,
    duration: i64,
    key: bool,
    shown: bool,
    doubt: usize,
    /// Looked for only up to the first key.
    alpha_layer: Option<AlphaLayer>,
}

pub fn read_through(input: &mut Input, stream: usize, path: &Path) -> Result<(Index, Stamps)> {
    let entries = read_entries(input, stream, path)?;
    let alpha_layer = entries.iter().find_map(|entry| entry.alpha_layer);
    let lead_in = entries.iter().position(|entry| entry.key).unwrap_or(0);
    let entries = &entries[lead_in..];
    let video = input.stream(stream).expect("the stream was chosen from this input");
    let claimed_rate = fraction(video.avg_frame_rate()).or(fraction(video.rate()));
    let ticks_a_second = fraction(video.time_base().invert()).unwrap_or((1000, 1));

    let keys: Vec<Key> = (entries.iter().filter(|entry| entry.key))
        .filter_map(|entry| entry.pts.map(|pts| Key { pts, seek: entry.dts.map_or(pts, |dts| dts.min(pts)) }))
        .collect();
    let timed = entries.iter().all(|entry| entry.pts.is_some()) && keys.is_sorted_by(|a, b| a.pts < b.pts);
    let shown = entries.iter().filter(|entry| entry.shown);
    let mut times: Vec<(i64, i64)> =
        shown.clone().filter_map(|entry| Some((if timed { entry.pts? } else { entry.dts? }, entry.duration))).collect();
    if timed {
        // Frames from before the first key refer to pictures that the file does not hold.
        times.retain(|(pts, _)| keys.first().is_none_or(|key| *pts >= key.pts));
        times.sort_by_key(|(pts, _)| *pts);
        times.dedup_by_key(|(pts, _)| *pts);
    }
    let count = if timed { times.len() } else { shown.count() };
    if count == 0 {
        return Err(damaged(path, "it holds no frames"));
    }

    let stamps = if times.len() == count && times.is_sorted_by(|a, b| a.0 < b.0) {
        let starts = times.iter().map(|(time, _)| time.abs_diff(times[0].0)).collect();
        let last = u64::try_from(times[count - 1].1).ok().filter(|&ticks| ticks > 0);
        Stamps { ticks_a_second, starts, last, claimed_rate }
    } else {
        let ticks_a_second = claimed_rate.unwrap_or((25, 1));
        Stamps { ticks_a_second, starts: (0..count as u64).collect(), last: Some(1), claimed_rate }
    };
    let index = if timed {
        let suspect = entries.iter().filter(|entry| entry.doubt > 0).min_by_key(|entry| Reverse(entry.doubt));
        let suspect = suspect.and_then(|entry| entry.pts);
        // Each frame of these is drawn over the one before, whatever the demuxer marks as a key.
        let keys = if matches!(input.format().name(), "gif" | "apng") { Vec::new() } else { keys };
        Index {
            frames: times.iter().map(|(pts, _)| *pts).collect(),
            counted: false,
            keys,
            lead_in,
            suspect,
            alpha_layer,
        }
    } else {
        Index {
            frames: (0..count as i64).collect(),
            counted: true,
            keys: Vec::new(),
            lead_in,
            suspect: None,
            alpha_layer,
        }
    };
    Ok((index, stamps))
}

fn fraction(rational: Rational) -> Option<(u64, u64)> {
    (rational.0 > 0 && rational.1 > 0).then_some((rational.0 as u64, rational.1 as u64))
}

fn read_entries(input: &mut Input, stream: usize, path: &Path) -> Result<Vec<Entry>> {
    let syntax = Syntax::of(&input.stream(stream).expect("the stream was chosen from this input"));
    let declared = declared_seconds(input);
    // The Matroska demuxer steps over damage and only logs it. A live recording, which declares no length, may
    // simply stop.
    let heed_log = input.format().name().starts_with("matroska") && declared.is_some();
    // A transport stream marks packets as corrupt wherever two recordings were joined.
    let heed_marks = input.format().name() != "mpegts";
    let complaints_before = complaints();
    let mut entries = Vec::new();
    let mut started = false;
    let mut earliest = f64::INFINITY;
    let mut latest = 0f64;
    let reached = |seconds: f64| clock(Duration::try_from_secs_f64(seconds).unwrap_or_default());
    loop {
        let mut packet = Packet::empty();
        let read = packet.read(input);
        let ours = read.is_ok() && packet.stream() == stream;
        let bytes = packet.data().unwrap_or_default();
        let broken = !matches!(read, Ok(()) | Err(ffmpeg_next::Error::Eof))
            || (heed_log && complaints() > complaints_before)
            || (ours && ((heed_marks && packet.is_corrupt()) || !syntax.is_well_formed(bytes)));
        if broken {
            return Err(damaged(path, format!("it cannot be read past {}", reached(latest - earliest))));
        }
        if read.is_err() {
            break;
        }
        if let (Some(time), Some(owner)) = (packet.pts().or(packet.dts()), input.stream(packet.stream())) {
            let tick = f64::from(owner.time_base());
            earliest = earliest.min(time as f64 * tick);
            latest = latest.max((time as f64 + packet.duration() as f64) * tick);
        }
        if ours && !bytes.is_empty() {
            // SAFETY: the packet was just read.
            let cut_out = unsafe { (*ffmpeg_next::packet::Ref::as_ptr(&packet)).flags } & ffi::AV_PKT_FLAG_DISCARD != 0;
            entries.push(Entry {
                pts: packet.pts(),
                dts: packet.dts(),
                duration: packet.duration(),
                key: packet.is_key() && (!started || syntax.starts_afresh(&packet)),
                doubt: syntax.doubt(&packet),
                alpha_layer: input.stream(stream).filter(|_| !started).and_then(|video| alpha_layer(&video, bytes)),
                shown: !cut_out && syntax.is_shown(bytes),
            });
            started |= packet.is_key();
        }
    }
    // In an indexed container a missing part has been found by now, and a long last frame is no fault.
    match declared.filter(|_| !super::is_indexed(input) && earliest.is_finite()) {
        Some(declared) if latest < declared * 0.95 - 0.25 => {
            Err(damaged(path, format!("it ends at {} of {}", reached(latest), reached(declared))))
        }
        _ => Ok(entries),
    }
}

/// The length that the file states, as opposed to one that FFmpeg guessed.
fn declared_seconds(input: &Input) -> Option<f64> {
    // SAFETY: the context is open.
    let method = unsafe { (*input.as_ptr()).duration_estimation_method };
    let stated = super::is_indexed(input) || method == ffi::AVDurationEstimationMethod::AVFMT_DURATION_FROM_STREAM;
    (stated && input.duration() > 0).then(|| input.duration() as f64 / f64::from(ffi::AV_TIME_BASE))
}

//! The sound is encoded in pieces of 9.6 s: their joins, their place in time, and what an edit reuses of them.

use std::collections::HashSet;
use std::fs;

use crate::support::*;

const SMALL: [&str; 6] = ["--size", "64x36", "--fps", "5", "--subtitles", "none"];
const PACKET: usize = 1024;

/// Lines of different lengths, about two seconds each.
fn talk(lines: usize) -> String {
    let line = |number: usize| format!("{}: Line {number}{}.\n", ["ana", "bo"][number % 2], " and".repeat(number % 5));
    String::from_iter((0..lines).map(line))
}

fn record(show: &TestShow, source: &str, asset: &str) {
    show.ffmpeg(&["-f", "lavfi", "-i", &format!("aevalsrc={source}"), show.asset(asset).to_str().unwrap()]);
}

/// The size and checksum of each packet of sound.
fn packets(movie: &Movie) -> Vec<String> {
    let listing = movie.convert("-map 0:a -c copy -f framecrc -").stdout;
    let rows = listing.lines().filter(|line| !line.starts_with('#'));
    rows.map(|row| row.split(',').skip(4).take(2).collect()).collect()
}

/// The samples that the track's own timestamps cover from time 0.
fn stated_length(movie: &Movie) -> i64 {
    let listing = movie.convert("-map 0:a -c copy -copyts -f framecrc -").stdout;
    let last = listing.lines().next_back().unwrap();
    last.split(',').skip(2).take(2).map(|field| field.trim().parse::<i64>().unwrap()).sum()
}

#[test]
fn a_steady_chord_is_as_clean_at_the_joins_as_between_them() {
    let show = TestShow::new();
    // Both notes repeat every 480 samples, so the sound less itself 480 samples later is the encoder's noise alone.
    record(&show, "0.3*sin(2*PI*300*t)+0.2*sin(2*PI*1700*t):d=32:s=48000", "music/chord.wav");
    let movie = show.render("@cafe\n[music: chord]\nana: ...\n[pause: 29s]\n", &SMALL);
    let samples = movie.audio().span(2.0..29.5);
    let noise: Vec<f32> = samples.iter().zip(&samples[480..]).map(|(now, later)| (now - later).powi(2)).collect();
    let mut blocks: Vec<f32> = noise.chunks_exact(PACKET).map(|block| block.iter().sum()).collect();
    blocks.sort_by(f32::total_cmp);
    let worst = blocks[blocks.len() - 1];
    // Three joins touch fewer than one block in a hundred.
    let usual_worst = blocks[blocks.len() * 99 / 100];
    let signal: f32 = samples[..PACKET].iter().map(|sample| sample * sample).sum();
    assert!(worst < 4.0 * usual_worst && worst < signal / 1000.0, "{worst} against {usual_worst} and {signal}");
}

#[test]
fn claps_keep_their_loudness_and_true_peak_across_the_joins() {
    let show = TestShow::new();
    let claps = r"(2*random(0)-1)*exp(-60*mod(t\,0.115))|(2*mod(7*random(1)\,1)-1)*exp(-60*mod(t\,0.23)):d=7:s=48000";
    record(&show, claps, "music/claps.wav");
    let options = [&SMALL[..], &["--loudness=-14"]].concat();
    let Loudness { lufs, true_peak } =
        show.render("@cafe\n[music: claps]\nana: ...\n[pause: 28s]\n", &options).loudness();
    assert!((lufs + 14.0).abs() <= 1.0 && true_peak <= -1.0, "{lufs} LUFS and {true_peak} dBTP");
}

#[test]
fn the_sound_starts_and_ends_on_its_sample_wherever_the_grid_lies() {
    let show = TestShow::new();
    show.tone("sfx/beep.wav", 3000.0, 0.1, 0.5);
    let beep = "[pause: 1s]\n[sfx: beep]\n[pause: 1s]\n";
    let mut delays = HashSet::new();
    for (lead, from) in [(0, 0), (200, 0), (600, 0), (600, 2)] {
        let script = format!("@cafe\nana: ...\n[pause: {}ms]\n{beep}{}{beep}", 200 + lead, talk(18));
        let plan = show.timeline(&script, &SMALL);
        let start = format!("{from}s");
        let movie = show.render(&script, &[&SMALL[..], &["--from", &start]].concat());
        assert_eq!(stated_length(&movie), movie.frames() as i64 * 9600);
        for effect in plan.on_bus("sfx") {
            let due = effect.start as f64 / 48_000.0 - f64::from(from);
            delays.insert(((movie.audio().onset(due - 0.3, 0.03).unwrap() - due) * 48_000.0).round() as i64);
        }
    }
    assert!(delays.iter().all(|delay| (0..=2).contains(delay)), "the beeps are {delays:?} samples late");
}

#[test]
fn an_edit_at_either_end_reuses_the_rest_of_the_sound_and_gives_the_bytes_of_a_cold_render() {
    let show = TestShow::new();
    let script = format!("@cafe\n{}", talk(40));
    let first = packets(&show.render(&script, &SMALL));
    let first: HashSet<&String> = first.iter().collect();
    for line in ["Line 3 and", "Line 38 and"] {
        let before = show.segments();
        let edited = script.replace(line, &format!("{line} one word"));
        let warm = show.render(&edited, &SMALL);
        // A piece of sound is far larger than a segment of this size.
        let is_new_sound = |entry: &&_| !before.contains(entry) && fs::metadata(entry).unwrap().len() > 20_000;
        let made = show.segments().iter().filter(is_new_sound).count();
        let packets = packets(&warm);
        let kept = packets.iter().filter(|packet| first.contains(packet)).count();
        assert!((1..=2).contains(&made) && kept > packets.len() * 2 / 3, "{made} pieces made, {kept} packets kept");
        assert!(show.render(&edited, &[&SMALL[..], &["--no-cache", "--jobs", "3"]].concat()).bytes == warm.bytes);
    }
}

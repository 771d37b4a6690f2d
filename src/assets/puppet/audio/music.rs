//! The music loops and jingles of the demo pack, written out as scores.

use super::Channels;
use super::instrument::{BASS, BRASS, HARP, Instrument, MARIMBA, MUSIC_BOX, PIANO, PLUCK, STRINGS, TIMPANI, VIBES};
use super::track::{LevelAndPan, StereoTrack};
use crate::assets::puppet::curve::interval;

/// Plays scores onto a track.
struct Sequencer {
    track: StereoTrack,
    beat_seconds: f32,
    /// How late an off-beat falls, in beats.
    swing: f32,
}

impl Sequencer {
    fn new(tempo: f32, beats: f32) -> Self {
        Self { track: StereoTrack::new(beats * 60.0 / tempo), beat_seconds: 60.0 / tempo, swing: 0.0 }
    }

    fn time(&self, beat: f32) -> f32 {
        (beat + if beat.fract() == 0.5 { self.swing } else { 0.0 }) * self.beat_seconds
    }

    /// `C4+E4:2` is a chord of two beats, `-` is a rest and `|` a bar line. A length holds until the next.
    fn play(&mut self, instrument: Instrument, level_and_pan: LevelAndPan, score: &str) {
        let mut beat = 0.0;
        let mut beats = 1.0;
        for word in score.split_whitespace().filter(|&word| word != "|") {
            let (chord, length) = word.split_once(':').unwrap_or((word, ""));
            beats = length.parse().unwrap_or(beats);
            let start = self.time(beat);
            let end = self.time(beat + beats);
            for hertz in chord.split('+').filter_map(pitch) {
                let touch = self.track.random.between(0.85, 1);
                self.track.note(start, (end - start) * 0.92, hertz, instrument, level_and_pan.scaled(touch));
            }
            beat += beats;
        }
    }

    fn cymbal(&mut self, beat: f32, seconds: f32, level: f32) {
        self.track.noise(self.time(beat), (0.004, seconds), (7_000.0, 4_000.0), LevelAndPan(level, 0.3));
    }
}

/// The frequency of a note such as `F#4` or `Bb2`.
fn pitch(name: &str) -> Option<f32> {
    let (letter, octave) = name.split_at(name.len() - 1);
    let steps = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"];
    let step = steps.iter().position(|&known| known == letter)?;
    Some(440.0 * interval(step as f32 - 9.0 + 12.0 * (octave.parse::<f32>().ok()? - 4.0)))
}

pub fn cafe_swing() -> Channels {
    let mut sequencer = Sequencer { swing: 0.16, ..Sequencer::new(112.5, 32.0) };
    let walk = "F2 A2 C3 E3 | D3 A2 F2 F#2 | G2 Bb2 D3 B2 | C3 G2 Bb2 Ab2 | A2 C3 E3 Eb3 | D3 C3 A2 F#2 | G2 Bb2 C3 E2 \
                | F2 A2 C3 G2";
    sequencer.play(BASS, LevelAndPan(0.75, 0.0), walk);
    let chords = [
        ("A3+C4+E4", "A3+C4+E4"),
        ("A3+C4+F4", "A3+C4+F4"),
        ("Bb3+D4+F4", "Bb3+D4+F4"),
        ("Bb3+D4+E4", "Bb3+D4+E4"),
        ("G3+C4+E4", "G3+C4+E4"),
        ("F#3+C4+E4", "F#3+C4+Eb4"),
        ("F3+Bb3+D4", "E3+Bb3+D4"),
        ("A3+C4+F4", "Bb3+C4+E4"),
    ];
    let comping = chords.map(|(first, second)| format!("{first}:1 -:1.5 {second}:1 -:0.5 "));
    sequencer.play(PIANO, LevelAndPan(0.2, -0.4), &comping.concat());
    let tune = "A4:0.5 C5 E5:1 D5:0.5 C5:1.5 | -:0.5 A4 C5 D5 F5:1 D5 | Bb4:0.5 D5 F5:1 E5:0.5 D5:1.5 | -:1 G4:0.5 A4 \
                Bb4 C5:1.5 | E5:0.5 G5 E5:1 C5:0.5 A4:1.5 | -:0.5 F#4 A4 C5 Eb5:1 D5 | Bb4:0.5 D5 A4:1 G4:0.5 E4:1 \
                F4:2.5 -:2";
    sequencer.play(VIBES, LevelAndPan(0.42, 0.3), tune);
    for beat in (0..32u8).map(f32::from) {
        sequencer.cymbal(beat, 0.3, 0.07);
        if beat % 2.0 == 1.0 {
            sequencer.cymbal(beat + 0.5, 0.15, 0.045);
            sequencer.track.noise(sequencer.time(beat), (0.012, 0.28), (2_400.0, 3_000.0), LevelAndPan(0.12, -0.2));
        }
    }
    sequencer.track.looped(1.3, 0.3)
}

pub fn tension_building() -> Channels {
    let mut sequencer = Sequencer::new(120.0, 32.0);
    let creep = ["A3", "Bb3", "B3", "C4"].map(|top| format!("D3:0.5 D3 {top} D3 F3 D3 {top} C#3 ").repeat(2));
    sequencer.play(PLUCK, LevelAndPan(0.42, -0.3), &creep.concat());
    sequencer.play(BASS, LevelAndPan(0.5, 0.0), &"D2:3.5 A1:0.5 ".repeat(8));
    for (bar, chord) in ["F4+A4", "F4+Bb4", "F4+Ab4+B4", "F#4+A4+C5+Eb5"].into_iter().enumerate() {
        sequencer.play(STRINGS, LevelAndPan(0.045 + 0.012 * bar as f32, 0.0), &format!("-:{} {chord}:8", bar * 8));
    }
    sequencer.play(
        MUSIC_BOX,
        LevelAndPan(0.16, 0.5),
        "-:6 D6:0.5 C#6:1.5 -:6 F6:0.5 E6:1.5 -:6 Ab5:0.5 B5:1.5 -:4 C6:1 Eb6 D6 C#6",
    );
    sequencer.play(TIMPANI, LevelAndPan(0.3, 0.1), "D2:8 D2 D2 D2:6 A2:0.5 A2 A2:0.25 A2 A2 A2");
    for tick in 0..64u8 {
        sequencer.cymbal(f32::from(tick) / 2.0, 0.05, 0.03 + 0.001 * f32::from(tick));
    }
    sequencer.track.looped(1.8, 0.35)
}

pub fn evening_waltz() -> Channels {
    let mut sequencer = Sequencer::new(90.0, 24.0);
    let ripple = "G2:0.5 D3 B3 D4 B3 D3 | E2 B2 G3 B3 G3 B2 | C3 G3 C4 E4 C4 G3 | D3 A3 D4 F#4 D4 A3 | B2 F#3 B3 D4 B3 \
                  F#3 | C3 G3 C4 E4 Eb4 G3 | D3 G3 B3 D3 A3 C4 | G2 D3 G3 B3 A3 F#3";
    sequencer.play(HARP, LevelAndPan(0.36, -0.3), ripple);
    let tune = "B4:1 D5 G5 | F#5:1.5 E5:0.5 B4:1 | C5 E5 G5 | A5:2 F#5:1 | D5 F#5 B5 | A5:1.5 G5:0.5 Eb5:1 | D5:1.5 \
                E5:0.5 F#5:1 | G5:3";
    sequencer.play(MUSIC_BOX, LevelAndPan(0.36, 0.3), tune);
    sequencer.play(STRINGS, LevelAndPan(0.03, 0.0), "B3+D4:3 B3+E4 C4+E4 A3+F#4 B3+F#4 C4+G4 A3+D4 B3+D4");
    sequencer.track.looped(2.2, 0.45)
}

pub fn dramatic_sting() -> Channels {
    let mut sequencer = Sequencer::new(120.0, 5.6);
    sequencer.play(
        BRASS,
        LevelAndPan(0.2, 0.0),
        "Eb3+G3+C4+Eb4:0.5 -:0.25 C3+Eb3+G3+C4:0.5 -:0.25 F#2+Eb3+A3+C4+F#4:2.6",
    );
    sequencer.play(TIMPANI, LevelAndPan(0.8, 0.0), "C2:0.75 G2 F#2:2");
    sequencer.cymbal(1.5, 2.0, 0.25);
    sequencer.track.once(1.8, 0.4)
}

pub fn hop_skip() -> Channels {
    let mut sequencer = Sequencer::new(160.0, 5.5);
    sequencer.play(MARIMBA, LevelAndPan(0.6, 0.2), "C5:0.5 E5:0.25 G5 A5:0.5 G5 E5+C6:0.5 - E5+G5+C6:1");
    sequencer.play(BASS, LevelAndPan(0.6, -0.1), "C3:1 F2 G2 C3");
    sequencer.play(PLUCK, LevelAndPan(0.2, -0.4), "-:0.5 E4+G4 - F4+A4 - F4+B4 E4+G4");
    sequencer.track.once(1.1, 0.3)
}

pub fn meanwhile() -> Channels {
    let mut sequencer = Sequencer::new(120.0, 4.8);
    sequencer.play(HARP, LevelAndPan(0.4, -0.3), "F3:0.125 A3 C4 E4 G4 A4 C5 E5 G5:1");
    sequencer.play(VIBES, LevelAndPan(0.3, 0.3), "-:1.25 D5+A5:0.5 C5+G5 A4+E5+C6:2");
    sequencer.play(BASS, LevelAndPan(0.4, 0.0), "F2:1.25 C3:1 F2:2");
    sequencer.track.once(1.8, 0.45)
}

pub fn ta_da() -> Channels {
    let mut sequencer = Sequencer::new(132.0, 5.0);
    sequencer.play(
        BRASS,
        LevelAndPan(0.18, 0.0),
        "G3+G4:0.25 C4+C5 E4+E5 -:0.25 E4+G4+C5:0.25 -:0.125 C3+G3+E4+C5+G5:2",
    );
    sequencer.play(MUSIC_BOX, LevelAndPan(0.25, 0.4), "-:1.375 C6:0.125 E6 G6 C7:1");
    sequencer.play(TIMPANI, LevelAndPan(0.6, 0.0), "-:1 G2:0.375 C2:2");
    sequencer.cymbal(1.375, 1.6, 0.2);
    sequencer.track.once(1.5, 0.35)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn notes_have_their_concert_pitch_and_a_rest_has_none() {
        for (name, hertz) in [("A4", 440.0), ("C4", 261.63), ("Bb2", 116.54), ("F#5", 739.99)] {
            assert!((pitch(name).unwrap() - hertz).abs() < 0.05, "{name}");
        }
        assert_eq!(pitch("-"), None);
    }
}

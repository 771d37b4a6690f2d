//! Gibberish: syllables in a character's own accent, with the intonation of a mood.

use super::normalised;
use super::voice::{self, Phoneme, Timbre};
use crate::assets::puppet::mood::Mood;
use crate::assets::puppet::random::SeededRandom;

const SECONDS: f32 = 7.4;

struct Accent {
    pitch: f32,
    smallness: f32,
    syllable_seconds: f32,
    consonants: &'static [u8],
    vowels: &'static [u8],
}

impl Accent {
    fn of(name: &str) -> Self {
        let accent = |pitch, smallness, syllable_seconds, consonants: &'static str, vowels: &'static str| Self {
            pitch,
            smallness,
            syllable_seconds,
            consonants: consonants.as_bytes(),
            vowels: vowels.as_bytes(),
        };
        match name {
            "mario" => accent(214.0, 1.2, 0.165, "bbdpmnlytk", "aaaieio"),
            "luigi" => accent(132.0, 1.04, 0.195, "mmnllwdgsh", "ouoeau"),
            "narrator" => accent(104.0, 0.97, 0.205, "mnlldwbsh", "aoeaou"),
            _ => {
                let mut random = SeededRandom::new("accent", name);
                // Numbered actors take turns, so that neighbours are far apart.
                let register =
                    name.parse::<u16>().map_or_else(|_| random.below(7), |number| usize::from(number) * 3 % 7);
                let pitch = [190.0, 222.0, 256.0, 116.0, 138.0, 162.0, 290.0][register] * random.between(0.96, 1.04);
                let consonants = random.one_of(&["bdgmnl", "ptkmly", "mnlwsh", "bpmwdy", "dtnlsk"]);
                let vowels = random.one_of(&["aaeio", "aoouu", "aeiiu", "aaoeu"]);
                accent(pitch, 0.86 + pitch / 660.0, random.between(0.16, 0.2), consonants, vowels)
            }
        }
    }
}

/// How a mood is spoken. Pitches are in semitones.
struct Intonation {
    shift: f32,
    /// How far a stressed syllable leaps.
    leap: f32,
    /// How far the pitch sinks over a phrase.
    fall: f32,
    /// The glide on the last syllable.
    ending: f32,
    slowness: f32,
    brightness: f32,
    tremor: f32,
}

impl Intonation {
    fn of(mood: Mood) -> Self {
        match mood {
            Mood::Neutral => Self {
                shift: 0.0,
                leap: 3.5,
                fall: 2.5,
                ending: -3.0,
                slowness: 1.0,
                brightness: 4_000.0,
                tremor: 0.05,
            },
            Mood::Happy => {
                Self { shift: 3.0, leap: 6.0, fall: 1.0, ending: 2.5, slowness: 0.9, brightness: 6_000.0, tremor: 0.1 }
            }
            Mood::Sad => Self {
                shift: -1.5,
                leap: 2.0,
                fall: 4.0,
                ending: -4.0,
                slowness: 1.35,
                brightness: 1_600.0,
                tremor: 0.45,
            },
            Mood::Angry => Self {
                shift: 2.0,
                leap: 5.0,
                fall: 3.0,
                ending: -6.5,
                slowness: 0.82,
                brightness: 16_000.0,
                tremor: 0.0,
            },
            Mood::Curious => Self {
                shift: 0.5,
                leap: 3.0,
                fall: -1.0,
                ending: 7.5,
                slowness: 1.02,
                brightness: 4_000.0,
                tremor: 0.05,
            },
            Mood::Concerned => {
                Self { shift: 1.5, leap: 2.2, fall: 2.0, ending: 2.0, slowness: 1.08, brightness: 2_400.0, tremor: 0.3 }
            }
            Mood::Surprised => {
                Self { shift: 4.5, leap: 7.0, fall: 2.0, ending: 5.0, slowness: 0.95, brightness: 6_400.0, tremor: 0.1 }
            }
            Mood::Scared => {
                Self { shift: 5.0, leap: 2.5, fall: 0.0, ending: 3.0, slowness: 0.8, brightness: 4_000.0, tremor: 0.7 }
            }
            Mood::Calm => Self {
                shift: -1.0,
                leap: 2.5,
                fall: 2.5,
                ending: -2.0,
                slowness: 1.18,
                brightness: 2_400.0,
                tremor: 0.08,
            },
            Mood::Determined => Self {
                shift: -0.5,
                leap: 3.5,
                fall: 2.0,
                ending: -4.5,
                slowness: 0.98,
                brightness: 8_000.0,
                tremor: 0.0,
            },
            Mood::Sly => Self {
                shift: -2.0,
                leap: 5.0,
                fall: 2.0,
                ending: 2.0,
                slowness: 1.2,
                brightness: 2_800.0,
                tremor: 0.05,
            },
            Mood::Tired => Self {
                shift: -3.0,
                leap: 1.2,
                fall: 2.5,
                ending: -2.5,
                slowness: 1.4,
                brightness: 1_600.0,
                tremor: 0.1,
            },
        }
    }
}

pub fn babble(name: &str, mood: Mood) -> Vec<f32> {
    let accent = Accent::of(name);
    let intonation = Intonation::of(mood);
    let random = &mut SeededRandom::new(&format!("{mood:?} babble"), name);
    let mut phonemes: Vec<Phoneme> = Vec::new();
    while phonemes.iter().map(|phoneme| phoneme.seconds).sum::<f32>() < SECONDS {
        phrase(&mut phonemes, &accent, &intonation, random);
    }
    let Intonation { brightness, tremor, .. } = intonation;
    let breath = if brightness < 3_000.0 { 0.14 } else { 0.07 };
    let timbre = Timbre { pitch: accent.pitch, smallness: accent.smallness, brightness, breath, tremor };
    normalised(vec![voice::utter(&phonemes, &timbre, random)], 0.6).remove(0)
}

fn phrase(phonemes: &mut Vec<Phoneme>, accent: &Accent, intonation: &Intonation, random: &mut SeededRandom) {
    let syllables = 4 + random.below(5);
    let mut until_stress = random.below(2);
    for syllable in 0..syllables {
        let stressed = until_stress == 0;
        let last = syllable + 1 == syllables;
        until_stress = if stressed { 1 + random.below(2) } else { until_stress - 1 };
        let leap =
            intonation.leap * if stressed && !last { random.between(0.6, 1.1) } else { random.between(-0.15, 0.2) };
        let pitch = intonation.shift + leap - intonation.fall * (syllable as f32 / syllables as f32 - 0.3);
        let weight = if last {
            1.55
        } else if stressed {
            1.15
        } else {
            0.82
        };
        let seconds = accent.syllable_seconds * intonation.slowness * weight * random.between(0.9, 1.1);
        let voicing = if stressed { 1.0 } else { 0.72 };
        let formants = formants(random.one_of(accent.vowels));
        let vowel = Phoneme { seconds: (seconds - 0.055) / 2.0, formants, pitch, voicing, hiss: 0.0, hiss_pitch: 2e3 };

        consonant(phonemes, random.one_of(accent.consonants), Phoneme { pitch: pitch - 1.0, ..vowel });
        phonemes.push(vowel);
        // Some vowels slide into a second one.
        let formants = if random.chance(0.25) { self::formants(random.one_of(b"iu")) } else { formants };
        let pitch = pitch + if last { intonation.ending * 0.6 } else { leap * 0.15 };
        phonemes.push(Phoneme { formants, pitch, voicing: voicing * 0.85, ..vowel });
        if last {
            let trailing =
                Phoneme { seconds: 0.06, formants, pitch: pitch + intonation.ending * 0.4, voicing: 0.35, ..vowel };
            phonemes.extend([trailing, Phoneme { seconds: random.between(0.17, 0.24), voicing: 0.0, ..trailing }]);
        }
    }
}

fn formants(letter: u8) -> [f32; 3] {
    match letter {
        b'a' => [740.0, 1_220.0, 2_550.0],
        b'e' => [490.0, 1_850.0, 2_520.0],
        b'i' | b'y' => [300.0, 2_220.0, 2_900.0],
        b'o' => [480.0, 860.0, 2_450.0],
        b'u' | b'w' => [320.0, 780.0, 2_300.0],
        b'l' => [340.0, 1_150.0, 2_750.0],
        b'm' | b'b' | b'p' => [240.0, 900.0, 2_200.0],
        b'g' | b'k' => [240.0, 1_950.0, 2_350.0],
        _ => [250.0, 1_650.0, 2_650.0],
    }
}

/// The sounds that lead into `vowel`.
fn consonant(phonemes: &mut Vec<Phoneme>, letter: u8, vowel: Phoneme) {
    let held = |seconds, voicing| Phoneme { seconds, voicing, formants: formants(letter), ..vowel };
    let puff = |seconds, hiss, hiss_pitch| Phoneme { seconds, voicing: 0.0, hiss, hiss_pitch, ..vowel };
    match letter {
        b'm' | b'n' => phonemes.push(held(0.065, 0.4)),
        b'l' | b'w' | b'y' => phonemes.push(held(0.06, 0.5)),
        b'b' | b'd' | b'g' => phonemes.push(held(0.055, 0.08)),
        b'p' => phonemes.extend([held(0.045, 0.0), puff(0.014, 0.4, 900.0)]),
        b't' => phonemes.extend([held(0.04, 0.0), puff(0.02, 0.4, 3_600.0)]),
        b'k' => phonemes.extend([held(0.04, 0.0), puff(0.022, 0.4, 1_900.0)]),
        b's' => phonemes.push(puff(0.075, 0.3, 3_300.0)),
        _ => phonemes.push(puff(0.055, 0.22, vowel.formants[1])),
    }
}

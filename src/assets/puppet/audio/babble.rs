//! Gibberish: syllables in a character's own accent, sung to the tune of a mood.

use super::{normalised, voice};
use crate::assets::puppet::dice::Dice;
use crate::assets::puppet::mood::Mood;

const SECONDS: f32 = 7.4;

/// What makes one voice differ from another.
pub struct Throat {
    /// Hertz.
    pub pitch: f32,
    /// 1 is a grown man's mouth. A smaller mouth has higher resonances.
    pub smallness: f32,
    /// The frequency above which the voice is softened.
    pub brightness: f32,
    pub breath: f32,
    /// Semitones of quaver.
    pub tremor: f32,
}

/// One vowel or consonant.
#[derive(Clone, Copy)]
pub struct Sound {
    pub seconds: f32,
    pub formants: [f32; 3],
    /// Semitones above the throat's own pitch.
    pub pitch: f32,
    pub voicing: f32,
    pub hiss: f32,
    pub hiss_pitch: f32,
}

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
                let mut dice = Dice::new("accent", name);
                // Numbered actors take turns, so that neighbours are far apart.
                let register = name.parse::<u16>().map_or_else(|_| dice.below(7), |number| usize::from(number) * 3 % 7);
                let pitch = [190.0, 222.0, 256.0, 116.0, 138.0, 162.0, 290.0][register] * dice.between(0.96, 1.04);
                let consonants = dice.one_of(&["bdgmnl", "ptkmly", "mnlwsh", "bpmwdy", "dtnlsk"]);
                let vowels = dice.one_of(&["aaeio", "aoouu", "aeiiu", "aaoeu"]);
                accent(pitch, 0.86 + pitch / 660.0, dice.between(0.16, 0.2), consonants, vowels)
            }
        }
    }
}

/// How a mood is spoken. Pitches are in semitones.
struct Delivery {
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

impl Delivery {
    fn of(mood: Mood) -> Self {
        let (shift, leap, fall, ending, slowness, brightness, tremor) = match mood {
            Mood::Neutral => (0.0, 3.5, 2.5, -3.0, 1.0, 4_000.0, 0.05),
            Mood::Happy => (3.0, 6.0, 1.0, 2.5, 0.9, 6_000.0, 0.1),
            Mood::Sad => (-1.5, 2.0, 4.0, -4.0, 1.35, 1_600.0, 0.45),
            Mood::Angry => (2.0, 5.0, 3.0, -6.5, 0.82, 16_000.0, 0.0),
            Mood::Curious => (0.5, 3.0, -1.0, 7.5, 1.02, 4_000.0, 0.05),
            Mood::Concerned => (1.5, 2.2, 2.0, 2.0, 1.08, 2_400.0, 0.3),
            Mood::Surprised => (4.5, 7.0, 2.0, 5.0, 0.95, 6_400.0, 0.1),
            Mood::Scared => (5.0, 2.5, 0.0, 3.0, 0.8, 4_000.0, 0.7),
            Mood::Calm => (-1.0, 2.5, 2.5, -2.0, 1.18, 2_400.0, 0.08),
            Mood::Determined => (-0.5, 3.5, 2.0, -4.5, 0.98, 8_000.0, 0.0),
            Mood::Sly => (-2.0, 5.0, 2.0, 2.0, 1.2, 2_800.0, 0.05),
            Mood::Tired => (-3.0, 1.2, 2.5, -2.5, 1.4, 1_600.0, 0.1),
        };
        Self { shift, leap, fall, ending, slowness, brightness, tremor }
    }
}

pub fn babble(name: &str, mood: Mood) -> Vec<f32> {
    let accent = Accent::of(name);
    let delivery = Delivery::of(mood);
    let dice = &mut Dice::new(&format!("{mood:?} babble"), name);
    let mut sounds: Vec<Sound> = Vec::new();
    while sounds.iter().map(|sound| sound.seconds).sum::<f32>() < SECONDS {
        phrase(&mut sounds, &accent, &delivery, dice);
    }
    let Delivery { brightness, tremor, .. } = delivery;
    let breath = if brightness < 3_000.0 { 0.14 } else { 0.07 };
    let throat = Throat { pitch: accent.pitch, smallness: accent.smallness, brightness, breath, tremor };
    normalised(vec![voice::utter(&sounds, &throat, dice)], 0.6).remove(0)
}

fn phrase(sounds: &mut Vec<Sound>, accent: &Accent, delivery: &Delivery, dice: &mut Dice) {
    let syllables = 4 + dice.below(5);
    let mut until_stress = dice.below(2);
    for syllable in 0..syllables {
        let stressed = until_stress == 0;
        let last = syllable + 1 == syllables;
        until_stress = if stressed { 1 + dice.below(2) } else { until_stress - 1 };
        let leap = delivery.leap * if stressed && !last { dice.between(0.6, 1.1) } else { dice.between(-0.15, 0.2) };
        let pitch = delivery.shift + leap - delivery.fall * (syllable as f32 / syllables as f32 - 0.3);
        let weight = if last {
            1.55
        } else if stressed {
            1.15
        } else {
            0.82
        };
        let seconds = accent.syllable_seconds * delivery.slowness * weight * dice.between(0.9, 1.1);
        let voicing = if stressed { 1.0 } else { 0.72 };
        let formants = formants(dice.one_of(accent.vowels));
        let vowel = Sound { seconds: (seconds - 0.055) / 2.0, formants, pitch, voicing, hiss: 0.0, hiss_pitch: 2e3 };

        consonant(sounds, dice.one_of(accent.consonants), Sound { pitch: pitch - 1.0, ..vowel });
        sounds.push(vowel);
        // Some vowels slide into a second one.
        let formants = if dice.chance(0.25) { self::formants(dice.one_of(b"iu")) } else { formants };
        let pitch = pitch + if last { delivery.ending * 0.6 } else { leap * 0.15 };
        sounds.push(Sound { formants, pitch, voicing: voicing * 0.85, ..vowel });
        if last {
            let trailing =
                Sound { seconds: 0.06, formants, pitch: pitch + delivery.ending * 0.4, voicing: 0.35, ..vowel };
            sounds.extend([trailing, Sound { seconds: dice.between(0.17, 0.24), voicing: 0.0, ..trailing }]);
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
fn consonant(sounds: &mut Vec<Sound>, letter: u8, vowel: Sound) {
    let held = |seconds, voicing| Sound { seconds, voicing, formants: formants(letter), ..vowel };
    let puff = |seconds, hiss, hiss_pitch| Sound { seconds, voicing: 0.0, hiss, hiss_pitch, ..vowel };
    match letter {
        b'm' | b'n' => sounds.push(held(0.065, 0.4)),
        b'l' | b'w' | b'y' => sounds.push(held(0.06, 0.5)),
        b'b' | b'd' | b'g' => sounds.push(held(0.055, 0.08)),
        b'p' => sounds.extend([held(0.045, 0.0), puff(0.014, 0.4, 900.0)]),
        b't' => sounds.extend([held(0.04, 0.0), puff(0.02, 0.4, 3_600.0)]),
        b'k' => sounds.extend([held(0.04, 0.0), puff(0.022, 0.4, 1_900.0)]),
        b's' => sounds.push(puff(0.075, 0.3, 3_300.0)),
        _ => sounds.push(puff(0.055, 0.22, vowel.formants[1])),
    }
}

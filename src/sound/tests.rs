//! The mix as a whole, from WAV files to samples.

mod treatments;

use std::f32::consts::TAU;

use ebur128::{EbuR128, Mode};

use super::*;
use crate::base::pick::Pick;
use crate::base::units::Samples;
use crate::model::asset::Asset;
use crate::model::timeline::{Acoustics, Bus, Sound};

fn ms(millis: u64) -> Samples {
    Samples::from_millis(millis)
}

fn tone(hertz: f32, amplitude: f32, millis: usize) -> Vec<f32> {
    let turn = |at: usize| (at as f64 * f64::from(hertz) / 48_000.0).fract() as f32;
    (0..millis * 48).map(|at| amplitude * (TAU * turn(at)).sin()).collect()
}

/// Bursts of noise, 20 dB apart: the worst that a limiter meets.
fn crackle(millis: usize) -> Vec<f32> {
    let mut state = Pick::new(1).draw();
    let sample = |at: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        ((state >> 40) as f32 / (1 << 23) as f32 - 1.0) * if at % 9000 < 200 { 1.0 } else { 0.1 }
    };
    (0..millis * 48).map(sample).collect()
}

/// A mono floating-point WAV file at 48 kHz.
fn wav(samples: &[f32]) -> Vec<u8> {
    let size = 4 * samples.len() as u32;
    let format = [16, 0x1_0003, 48_000, 192_000, 0x20_0004].map(u32::to_le_bytes).concat();
    let data: Vec<u8> = samples.iter().flat_map(|sample| sample.to_le_bytes()).collect();
    [b"RIFF", &(36 + size).to_le_bytes()[..], b"WAVEfmt ", &format, b"data", &size.to_le_bytes(), &data].concat()
}

fn no_voice(_: &str, _: &str) -> Vec<f32> {
    Vec::new()
}

struct TestMix {
    folder: tempfile::TempDir,
    store: SoundStore,
    sounds: Vec<Sound>,
}

impl TestMix {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self { store: SoundStore::new(folder.path(), usize::MAX, no_voice), folder, sounds: Vec::new() }
    }

    fn file(&self, bytes: &[u8]) -> Asset {
        let name = format!("{}.wav", blake3::hash(bytes));
        std::fs::write(self.folder.path().join(&name), bytes).unwrap();
        Asset::file(&name)
    }

    /// Only music loops.
    fn place(&mut self, bus: Bus, samples: &[f32], start: u64, end: u64) -> &mut Sound {
        let asset = self.file(&wav(samples));
        let looped = bus == Bus::Music;
        self.sounds.push(Sound { looped, ..Sound::new(bus, asset, ms(start)..ms(end)) });
        self.sounds.last_mut().unwrap()
    }

    fn mix(&self, millis: u64, gain: f32) -> Vec<f32> {
        read_all(&mut Mix::new(&self.sounds, ms(millis), &self.store, gain), 4096)
    }

    fn master_gain(&self, millis: u64, target: f64) -> f32 {
        master_gain(&self.sounds, ms(millis), target, |passage, gain| passage.powers(&self.store, gain)).unwrap()
    }

    fn left(&self, millis: u64) -> Vec<f32> {
        self.mix(millis, 0.0).into_iter().step_by(2).collect()
    }
}

fn read_all(mix: &mut Mix, block: usize) -> Vec<f32> {
    let mut all = Vec::new();
    let mut block = vec![0.0; block];
    while let count @ 1.. = mix.read(&mut block).unwrap() {
        all.extend_from_slice(&block[..count]);
    }
    all
}

/// The level of one frequency between two times, in decibels.
fn level(samples: &[f32], hertz: f32, from: usize, to: usize) -> f32 {
    let part = &samples[from * 48..to * 48];
    let along = |shift: f32| {
        part.iter().enumerate().map(|(at, s)| s * (TAU * hertz * at as f32 / 48_000.0 + shift).sin()).sum::<f32>()
    };
    20.0 * (2.0 * along(0.0).hypot(along(TAU / 4.0)) / part.len() as f32).log10()
}

/// How sharply the wave bends at its worst, against a steady tone of that frequency and the same peak.
fn roughness(samples: &[f32], hertz: f32) -> f32 {
    let peak = samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
    let bend = samples.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs()).fold(0.0, f32::max);
    bend / (peak * (TAU * hertz / 48_000.0).powi(2))
}

#[test]
fn a_beep_keeps_its_place_and_its_attack_amid_digital_silence() {
    let mut test_mix = TestMix::new();
    test_mix.place(Bus::Sfx, &tone(1000.0, 0.9, 100), 995, 1095);
    let mix = test_mix.mix(2000, 24.0);
    assert_eq!(mix.len(), 2 * 96_000);
    let heard = |sample: &f32| *sample != 0.0;
    assert_eq!(mix.iter().position(heard), Some(2 * (995 * 48 + 1)));
    assert!(mix.iter().rposition(heard).unwrap() < 2 * 1095 * 48);
    assert!(mix[2 * (995 * 48 + 12)] > 0.5, "the first crest is at full height");
}

#[test]
fn voices_recorded_40_db_apart_come_out_even() {
    let mut test_mix = TestMix::new();
    test_mix.place(Bus::Voice, &tone(1000.0, 0.9, 500), 0, 500);
    test_mix.place(Bus::Voice, &tone(1000.0, 0.009, 500), 500, 1000);
    let left = test_mix.left(1000);
    for from in [100, 600] {
        assert!((level(&left, 1000.0, from, from + 300) + 15.5).abs() < 0.1);
    }
}

#[test]
fn a_microphones_constant_offset_is_not_levelled_up_with_the_voice() {
    let mut test_mix = TestMix::new();
    test_mix.place(
        Bus::Voice,
        &tone(1000.0, 0.02, 1000).iter().map(|sample| sample + 0.01).collect::<Vec<_>>(),
        0,
        1000,
    );
    let left = test_mix.left(1000);
    assert!(left[4800..9600].iter().sum::<f32>().abs() / 4800.0 < 1e-3);
    assert!((level(&left, 1000.0, 100, 400) + 15.5).abs() < 0.2);
}

#[test]
fn music_ducks_10_db_through_a_conversation_and_comes_back_smoothly() {
    let mut test_mix = TestMix::new();
    test_mix.place(Bus::Music, &tone(200.0, 0.3, 1000), 0, 4500);
    test_mix.place(Bus::Voice, &[0.0; 48], 1000, 1800);
    test_mix.place(Bus::Voice, &[0.0; 48], 2400, 3000);
    let left = test_mix.left(4500);
    let drop = |from| level(&left, 200.0, 300, 500) - level(&left, 200.0, from, from + 200);
    for (from, expected) in [(1000, 10.0), (2000, 10.0), (2800, 10.0), (3500, 0.0)] {
        assert!((drop(from) - expected).abs() < 0.1, "{} dB at {from} ms", drop(from));
    }
    assert!(roughness(&left[..4400 * 48], 200.0) < 1.1);
}

#[test]
fn a_loop_has_no_click_even_when_its_ends_do_not_meet() {
    for millis in [501, 502, 503, 504] {
        let mut test_mix = TestMix::new();
        test_mix.place(Bus::Music, &tone(210.0, 0.3, millis), 0, 2000);
        let roughness = roughness(&test_mix.left(2000)[..1900 * 48], 210.0);
        assert!(roughness < 1.5, "{roughness} for {millis} ms");
    }
}

#[test]
fn a_seamless_loop_plays_as_one_long_recording_would() {
    let [looped, long] = [500, 2000].map(|millis| {
        let mut test_mix = TestMix::new();
        test_mix.place(Bus::Music, &tone(200.0, 0.3, millis), 0, 2000);
        test_mix.left(2000)
    });
    assert!(looped.iter().zip(&long).all(|(one, other)| (one - other).abs() < 1e-3));
}

#[test]
fn crossing_fades_keep_the_power_steady() {
    let mut test_mix = TestMix::new();
    test_mix.place(Bus::Music, &tone(900.0, 0.3, 500), 0, 1500).fade_out = ms(1000);
    test_mix.place(Bus::Music, &tone(1000.0, 0.05, 500), 500, 2000).fade_in = ms(1000);
    let left = test_mix.left(2000);
    let powers: Vec<f32> = left.chunks(4800).map(|tenth| tenth.iter().map(|s| s * s).sum()).collect();
    assert!(powers.iter().all(|power| (power / powers[0]).log10().abs() < 0.05), "{powers:?}");
    assert!(level(&left, 900.0, 1400, 1500) < level(&left, 900.0, 0, 100) - 20.0);
}

fn busy_desk() -> TestMix {
    let mut test_mix = TestMix::new();
    test_mix.place(Bus::Music, &tone(210.0, 0.3, 703), 0, 3500).fade_out = ms(900);
    test_mix.place(Bus::Voice, &crackle(2500), 400, 2700).offset = ms(130);
    test_mix.place(Bus::Sfx, &crackle(300), 1990, 2500);
    test_mix
}

#[test]
fn the_samples_do_not_depend_on_block_size_seeking_or_memory() {
    let test_mix = busy_desk();
    let whole = test_mix.mix(3300, 6.0);
    let mut mix =
        Mix::new(&test_mix.sounds, ms(3300), &SoundStore::new(test_mix.folder.path(), 200_000, no_voice), 6.0);
    for (from, block) in [(100_001, 100_000), (0, 14), (47_999, 1024), (200_000, 2)] {
        mix.seek(Samples(from as u64));
        assert!(read_all(&mut mix, block) == whole[whole.len().min(2 * from)..], "from {from}");
    }
}

#[test]
fn a_passage_has_the_samples_of_the_whole_mix() {
    let mut test_mix = busy_desk();
    test_mix.place(Bus::Ambience, &crackle(2300), 100, 7000).looped = true;
    test_mix.place(Bus::Music, &tone(330.0, 0.3, 1100), 3000, 9000).fade_out = ms(2500);
    test_mix.place(Bus::Jingle, &tone(500.0, 0.3, 2000), 5000, 8000).fade_out = ms(1500);
    let voice = test_mix.place(Bus::Voice, &crackle(900), 3550, 4000);
    voice.pace = 1.3;
    voice.pitch = 2.0;
    voice.acoustics = Some(Acoustics::HALL);
    let whole = test_mix.mix(8000, 6.0);
    for start in (0..8000).step_by(650) {
        let time = ms(start)..ms(8000.min(start + 650));
        let expected = &whole[2 * time.start.0 as usize..2 * time.end.0 as usize];
        let mut heard = vec![0.0; expected.len()];
        Passage::new(&test_mix.sounds, ms(8000), time).mix(&test_mix.store, 6.0).read(&mut heard).unwrap();
        assert!(heard == expected, "from {start} ms");
    }
}

#[test]
fn the_master_gain_meets_the_target_under_the_ceiling_however_much_the_limiter_takes() {
    let test_mix = busy_desk();
    for target in [-30.0, -16.0, -10.0] {
        let gain = test_mix.master_gain(3500, target);
        assert_eq!(gain % 0.25, 0.0);
        let mut meter = EbuR128::new(2, 48_000, Mode::I | Mode::TRUE_PEAK).unwrap();
        meter.add_frames_f32(&test_mix.mix(3500, gain)).unwrap();
        let lufs = meter.loudness_global().unwrap();
        let peak = meter.true_peak(0).unwrap();
        assert!((lufs - target).abs() < 0.5 && peak < 0.75, "{lufs} LUFS and a peak of {peak} for {target}");
    }
}

#[test]
fn silence_gets_no_gain() {
    let mut test_mix = TestMix::new();
    test_mix.place(Bus::Music, &[], 0, 1000);
    test_mix.place(Bus::Voice, &tone(500.0, 1e-4, 1000), 0, 1000);
    assert_eq!(test_mix.master_gain(1000, -10.0), 0.0);
    assert!(test_mix.mix(1000, 0.0).iter().all(|&sample| sample == 0.0));
}

#[test]
fn wrong_wav_sizes_are_mended_but_a_cut_file_is_named() {
    let test_mix = TestMix::new();
    let good = wav(&tone(440.0, 0.5, 1000));
    for (field, size) in
        [(4, 0), (4, 36), (4, 192_044), (40, 0), (40, 9600), (40, 192_044), (40, 0x7fff_f000), (40, u32::MAX)]
    {
        let mut bytes = good.clone();
        bytes[field..field + 4].copy_from_slice(&size.to_le_bytes());
        assert_eq!(test_mix.store.analyse(&test_mix.file(&bytes)).unwrap().length, ms(1000), "{size} at {field}");
    }
    let tagged = [&good[..], b"LIST", &8000u32.to_le_bytes(), &[b'x'; 8000]].concat();
    assert_eq!(test_mix.store.analyse(&test_mix.file(&tagged)).unwrap().length, ms(1000));
    for bytes in [&good[..100_000], &good[..30], &wav(&[0.1, f32::NAN])] {
        let asset = test_mix.file(bytes);
        let message = test_mix.store.analyse(&asset).unwrap_err().to_string();
        assert!(message.contains(&format!("{asset}` is corrupt or truncated")), "{message}");
    }
}

#[test]
fn an_excerpt_is_the_span_that_was_asked_for_up_to_the_end_of_the_file() {
    let test_mix = TestMix::new();
    let samples = crackle(500);
    let path = test_mix.folder.path().join(test_mix.file(&wav(&samples)).as_str());
    for (span, expected) in [(ms(100)..ms(300), 4800..14_400), (ms(400)..Samples(u64::MAX), 19_200..24_000)] {
        let file = SoundFile::study(&path).unwrap();
        assert!(file.whole.length == ms(500) && file.excerpt(span).unwrap() == [&samples[expected]]);
    }
}

#[test]
fn an_inverted_channel_is_put_right_in_a_streamed_excerpt() {
    let test_mix = TestMix::new();
    let left = tone(440.0, 0.5, 200);
    let mut stereo = wav(&Vec::from_iter(left.iter().flat_map(|&sample| [sample, -sample])));
    stereo[20..36].copy_from_slice([0x2_0003, 48_000, 384_000, 0x20_0008].map(u32::to_le_bytes).as_flattened());
    let path = test_mix.folder.path().join(test_mix.file(&stereo).as_str());
    let mut heard = Vec::new();
    let keep = |samples: &[f32]| {
        heard.extend_from_slice(samples);
        Ok(())
    };
    SoundFile::study(&path).unwrap().stream(ms(50)..ms(150), keep).unwrap();
    assert!(heard == Vec::from_iter(left[2400..7200].iter().flat_map(|&sample| [sample; 2])));
}

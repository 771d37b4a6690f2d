//! Pace, pitch, acoustics and ambience.

use super::*;
use crate::model::timeline::{Acoustics, ImpulseResponse};

/// In decibels.
fn power(samples: &[f32], from: usize, to: usize) -> f32 {
    let part = &samples[from * 48..to * 48];
    10.0 * (part.iter().map(|sample| sample * sample).sum::<f32>() / part.len() as f32).log10()
}

fn noise(amplitude: f32, millis: usize) -> Vec<f32> {
    let mut state = Pick::new(2).draw();
    let mut sample = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        ((state >> 40) as f32 / (1 << 23) as f32 - 1.0) * amplitude
    };
    (0..millis * 48).map(|_| sample()).collect()
}

#[test]
fn pace_moves_the_time_and_pitch_the_tone_and_neither_the_other() {
    let two_tones = [tone(200.0, 0.3, 400), tone(320.0, 0.3, 400)].concat();
    for (pace, pitch) in [(2.0, 0.0), (0.5, 0.0), (1.0, 12.0), (1.0, -7.0), (4.0, -24.0), (0.25, 24.0)] {
        let half = (400.0 / pace) as usize;
        let mut test_mix = TestMix::new();
        let sound = test_mix.place(Bus::Voice, &two_tones, 0, 2 * half as u64);
        sound.pace = pace;
        sound.pitch = pitch;
        let left = test_mix.left(2 * half as u64);
        for (start, recorded) in [(0, 200.0), (half, 320.0)] {
            let hertz = recorded * (pitch / 12.0f32).exp2();
            let from = start + half / 2 - 30;
            let found = level(&left, hertz, from, from + 60);
            assert!((found + 14.5).abs() < 2.0, "{found} dB at {hertz} Hz, for pace {pace} and pitch {pitch}");
            let steady = &left[(start + half / 3) * 48..(start + 2 * half / 3) * 48];
            assert!(pitch == -24.0 || roughness(steady, hertz) < 2.0, "pace {pace} and pitch {pitch} click");
        }
    }
}

#[test]
fn a_recorded_response_gives_its_echo_and_does_not_delay_the_sound() {
    let mut response = vec![0.0; 24_000];
    response[2_000] = 0.02;
    response[2_000 + 14_400] = 0.01;
    let mut test_mix = TestMix::new();
    let asset = test_mix.file(&wav(&response));
    test_mix.place(Bus::Sfx, &noise(0.2, 250), 100, 350);
    let dry = test_mix.left(1000);
    test_mix.sounds[0].acoustics = Some(Acoustics { response: ImpulseResponse::File { asset }, tail: ms(500) });
    let wet = test_mix.left(1000);
    // A millisecond is kept before the click, and the two together are as loud as one.
    let delayed = |at: usize, delay: usize| at.checked_sub(48 + delay).map_or(0.0, |at| dry[at]);
    for (at, found) in wet.iter().enumerate() {
        let expected = (delayed(at, 0) + 0.5 * delayed(at, 14_400)) / 1.25f32.sqrt();
        assert!((found - expected).abs() < 1e-4, "sample {at} is {found}, not {expected}");
    }
}

#[test]
fn a_hall_rings_longest_and_no_place_changes_the_level_much() {
    let mut test_mix = TestMix::new();
    let chord = [170.0, 290.0, 430.0, 610.0, 830.0, 1130.0].map(|hertz| tone(hertz, 0.05, 700));
    let chord: Vec<f32> = (0..chord[0].len()).map(|at| chord.iter().map(|tone| tone[at]).sum()).collect();
    test_mix.place(Bus::Voice, &chord, 0, 700);
    let dry = power(&test_mix.left(1200), 300, 700);
    let [outdoors, room, hall] = [Acoustics::OUTDOORS, Acoustics::ROOM, Acoustics::HALL].map(|acoustics| {
        test_mix.sounds[0].acoustics = Some(acoustics);
        let left = test_mix.left(1200);
        assert!((power(&left, 300, 700) - dry).abs() < 2.5);
        [power(&left, 710, 760) - dry, power(&left, 1050, 1150) - dry]
    });
    assert!(outdoors[0] < room[0] && room[0] < hall[0] && outdoors[0] > -40.0, "{outdoors:?} {room:?} {hall:?}");
    assert!(room[1] < -45.0 && hall[1] > -30.0, "{room:?} {hall:?}");
}

#[test]
fn ambience_loops_at_a_steady_level_whatever_its_ends_are_like() {
    let faded = |samples: Vec<f32>| {
        let edge = |at: usize| (at.min(samples.len() - at) as f32 / 9600.0).min(1.0);
        let faded = samples.iter().enumerate().map(|(at, sample)| sample * edge(at));
        std::iter::repeat_n(0.0, 4000).chain(faded).collect()
    };
    for (samples, hum) in [(tone(223.3, 0.3, 1070), true), (faded(noise(0.3, 1500)), false)] {
        let mut test_mix = TestMix::new();
        test_mix.place(Bus::Ambience, &samples, 0, 4000).looped = true;
        let left = test_mix.left(4000);
        let mean = power(&left, 100, 3900);
        for from in (100..3900).step_by(50) {
            assert!((power(&left, from, from + 50) - mean).abs() < 1.2, "at {from} ms");
        }
        assert!(!hum || roughness(&left[4800..180_000], 223.3) < 1.5);
    }
}

#[test]
fn ambience_has_no_part_in_the_gain_and_is_never_turned_up() {
    let mut test_mix = TestMix::new();
    test_mix.place(Bus::Ambience, &tone(1000.0, 0.3, 3000), 0, 3000).looped = true;
    let gain = |sounds: &[Sound], store: &SoundStore, target| {
        master_gain(sounds, ms(3000), target, |passage, gain| passage.powers(store, gain)).unwrap()
    };
    assert_eq!([-10.0, -23.0].map(|target| gain(&test_mix.sounds, &test_mix.store, target)), [0.0, -7.0]);

    test_mix.place(Bus::Sfx, &tone(3000.0, 0.3, 20), 100, 120);
    let boost = gain(&test_mix.sounds, &test_mix.store, -16.0);
    assert!(boost > 6.0 && boost == gain(&test_mix.sounds[1..], &test_mix.store, -16.0), "{boost}");
    for (gain, expected) in [(boost, -35.0), (-7.0, -42.0)] {
        let left: Vec<f32> = test_mix.mix(3000, gain).into_iter().step_by(2).collect();
        assert!((level(&left, 1000.0, 1000, 1500) - expected).abs() < 0.5, "at a gain of {gain}");
    }
}

#[test]
fn any_range_of_a_treated_sound_is_the_same_when_it_is_made_alone() {
    let mut test_mix = TestMix::new();
    test_mix.place(Bus::Ambience, &noise(0.3, 900), 0, 5000).looped = true;
    // It is stretched to four times this length before it is resampled, and so has several chains of grains.
    let voice = test_mix.place(Bus::Voice, &crackle(3000), 123, 4500);
    voice.pace = 0.6;
    voice.pitch = 23.5;
    voice.acoustics = Some(Acoustics::ROOM);
    let whole = test_mix.mix(5000, 3.0);
    for from in [220_001, 150_000, 100_003] {
        let mut mix = Mix::new(&test_mix.sounds, ms(5000), &test_mix.store, 3.0);
        mix.seek(Samples(from as u64));
        let mut part = vec![0.0; 30_000];
        mix.read(&mut part).unwrap();
        assert!(part == whole[2 * from..][..30_000], "from {from}");
    }
}

/// `length` ms of noise at the `floor`, with a tone of `event` ms at each of the `starts`.
fn events_over(floor: f32, length: usize, event: usize, starts: &[usize]) -> Vec<f32> {
    let mut samples = noise(floor, length);
    for start in starts {
        samples[start * 48..].iter_mut().zip(tone(2000.0, 0.5, event)).for_each(|(sum, sample)| *sum += sample);
    }
    samples
}

/// The milliseconds in which a sound is within 3 dB of its peak.
fn loud_millis(samples: &[f32]) -> Vec<usize> {
    let peak = |part: &[f32]| part.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
    let loud = 0.7 * peak(samples);
    samples.chunks(48).enumerate().filter(|(_, part)| peak(part) > loud).map(|(at, _)| at).collect()
}

#[test]
fn ambience_of_separate_sounds_keeps_each_of_them_and_their_rhythm() {
    let hoot = (3000, 400, &[1000][..]);
    let clock = (2000, 30, &[500, 1500][..]);
    let click_at_the_start = (1000, 3, &[0][..]);
    let beeps = (2000, 600, &[100, 1100][..]);
    for (length, event, starts) in [hoot, clock, click_at_the_start, beeps] {
        for floor in [0.0, 0.001, 0.02] {
            let samples = events_over(floor, length, event, starts);
            let mut test_mix = TestMix::new();
            let total = 2 * length as u64 + 50;
            test_mix.place(Bus::Ambience, &samples, 0, total).looped = true;
            let left = &test_mix.left(total)[..2 * samples.len()];
            assert!(loud_millis(left) == loud_millis(&samples.repeat(2)), "{event} ms at {starts:?} over {floor}");
        }
    }
}

#[test]
fn a_faded_background_loops_with_no_hole_and_keeps_an_event_near_its_end() {
    let mut samples = events_over(0.05, 3000, 30, &[450]);
    let length = samples.len();
    for (at, sample) in samples.iter_mut().enumerate() {
        *sample *= (at.min(length - at) as f32 / 9600.0).min(1.0);
    }
    let mut test_mix = TestMix::new();
    test_mix.place(Bus::Ambience, &samples, 0, 4000).looped = true;
    let left = test_mix.left(4000);
    assert_eq!(loud_millis(&left).len(), 2 * 30);
    let background = power(&left, 1000, 2000);
    assert!((100..3900).step_by(50).all(|from| power(&left, from, from + 50) > background - 1.5));
}

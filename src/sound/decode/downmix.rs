//! Folds any set of speakers down to two, or to one.

use std::f32::consts::FRAC_1_SQRT_2;

use crate::media::audio_in::Pcm;
use crate::sound::Stereo;

/// How much of a speaker goes left and right, after ITU-R BS.775. `bit` is its place in a WAV channel mask.
fn share(bit: u32) -> Stereo {
    match bit {
        0 | 6 => [1.0, 0.0],
        1 | 7 => [0.0, 1.0],
        2 => [FRAC_1_SQRT_2; 2],
        3 => [0.0; 2],
        4 | 9 | 12 | 15 => [FRAC_1_SQRT_2, 0.0],
        5 | 10 | 14 | 17 => [0.0, FRAC_1_SQRT_2],
        _ => [0.5; 2],
    }
}

fn shares(pcm: &Pcm) -> Vec<Stereo> {
    let speakers = match pcm.channels {
        1 => return vec![[1.0; 2]],
        2 => 0b11,
        count if pcm.speakers.count_ones() as usize == count => pcm.speakers,
        3 => 0b111,
        4 => 0b11_0011,
        5 => 0b11_0111,
        6 => 0b11_1111,
        8 => 0b110_0011_1111,
        count => return vec![[0.5; 2]; count],
    };
    (0..64).filter(|bit| speakers >> bit & 1 == 1).map(share).collect()
}

/// Replaces `folded` with `pcm` in 1 or 2 interleaved channels.
pub fn fold(pcm: &Pcm, channels: usize, folded: &mut Vec<f32>) {
    let shares = shares(pcm);
    folded.clear();
    for frame in pcm.samples.chunks_exact(pcm.channels) {
        let side = |side: usize| frame.iter().zip(&shares).map(|(sample, share)| sample * share[side]).sum::<f32>();
        match channels {
            1 => folded.push((side(0) + side(1)) / 2.0),
            _ => folded.extend([side(0), side(1)]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn five_point_one_keeps_its_sides_and_centres_its_centre() {
        let samples = (0..36).map(|at| f32::from(at / 6 == at % 6)).collect();
        let mut folded = Vec::new();
        fold(&Pcm { rate: 48_000, channels: 6, speakers: 0, samples }, 2, &mut folded);
        let percent: Vec<_> = folded.iter().map(|sample| (sample * 100.0).round() as u8).collect();
        assert_eq!(percent, [100, 0, 0, 100, 71, 71, 0, 0, 71, 0, 0, 71]);
    }
}

//! Where an episode's sound is cut into pieces, which are measured and encoded apart.
//!
//! AAC's packets lie on one grid, and an edit moves the sound after it by part of a packet. So either what comes before
//! the edit or what comes after it must be encoded again. The grid is tied to a sound near the episode's middle, and an
//! edit then moves only what lies between itself and the nearer end.

use std::ops::Range;

use crate::base::digest::Digest;
use crate::base::units::Samples;
use crate::model::timeline::Sound;

/// A whole number of AAC's packets, of the limiter's cells, and of the tenths of a second that loudness is measured in.
pub const PIECE: Samples = Samples::from_millis(9600);
/// A shorter episode is soon encoded again, and its grid starts with it.
const SHORTEST_ANCHORED: Samples = Samples::from_millis(30_000);

/// The pieces that cover `time` in an episode with these sounds and this length. The first may start before 0.
pub fn pieces(sounds: &[Sound], length: Samples, time: Range<Samples>) -> impl Iterator<Item = Range<i64>> + use<> {
    let piece = PIECE.0 as i64;
    let start = time.start.0 as i64;
    let first = start - (start - anchor(sounds, length).0 as i64).rem_euclid(piece);
    (first..time.end.0 as i64).step_by(piece as usize).map(move |cut| cut..cut + piece)
}

/// The moment to which the grid is tied.
fn anchor(sounds: &[Sound], length: Samples) -> Samples {
    if length < SHORTEST_ANCHORED {
        return Samples(0);
    }
    // Chosen by what it is and not by where it is, so that an edit elsewhere leaves it the choice.
    let middle = Samples(length.0 / 5 * 2)..Samples(length.0 / 5 * 3);
    let rank = |sound: &&Sound| Digest::of(&(sound.bus, sound.offset, sound.end - sound.start));
    let Some(chosen) = sounds.iter().filter(|sound| middle.contains(&sound.start)).min_by_key(rank) else {
        return Samples(0);
    };
    // An edit under music changes all the mix from there to the music's end, so what comes before should stay.
    let playing = sounds.iter().filter(|sound| (sound.start..sound.end).contains(&chosen.start));
    playing.map(|sound| sound.start).fold(chosen.start, Samples::min)
}

//! Splits a season's pieces among machines: by cost, and in runs that share plates.

use std::collections::{HashMap, HashSet};
use std::str::FromStr;

use super::EpisodeEntry;
use super::entry::PieceSummary;
use crate::base::digest::Digest;
use crate::render::split_by_cost;

const MOST_SHARDS: usize = 100_000;

/// One machine's pieces.
#[derive(Clone, Default)]
pub struct Share {
    /// The cost of each, by its key.
    pub pieces: HashMap<Digest, u64>,
    /// The pending episodes that need any of them, by their index in the season.
    pub episodes: Vec<usize>,
}

impl Share {
    /// Splits the pieces that are `wanted`. Some shares may be empty.
    pub fn split(episodes: &[EpisodeEntry], wanted: impl Fn(&PieceSummary) -> bool, machines: usize) -> Vec<Self> {
        let mut seen = HashSet::new();
        let mut pieces: Vec<&PieceSummary> = episodes
            .iter()
            .flat_map(|entry| &entry.pieces)
            .filter(|piece| wanted(piece) && seen.insert(piece.key))
            .collect();
        pieces.sort_by_key(|piece| piece.clips);

        let mut shares = vec![Self::default(); machines];
        let mut machine_of = HashMap::new();
        // Each is split on its own, because what sound costs beside the picture depends on the size and the quality.
        let (segments, sound) = pieces.into_iter().partition::<Vec<&PieceSummary>, _>(|piece| piece.is_segment);
        for pieces in [segments, sound] {
            let costs: Vec<u64> = pieces.iter().map(|piece| piece.cost).collect();
            for (machine, run) in split_by_cost(&costs, machines).into_iter().enumerate() {
                shares[machine].pieces.extend(pieces[run.clone()].iter().map(|piece| (piece.key, piece.cost)));
                machine_of.extend(pieces[run].iter().map(|piece| (piece.key, machine)));
            }
        }
        for (index, entry) in episodes.iter().enumerate().filter(|(_, entry)| entry.is_pending()) {
            for &machine in entry.pieces.iter().filter_map(|piece| machine_of.get(&piece.key)) {
                if shares[machine].episodes.last() != Some(&index) {
                    shares[machine].episodes.push(index);
                }
            }
        }
        shares
    }
}

/// `I/N`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Shard {
    pub number: usize,
    pub count: usize,
}

impl Shard {
    /// Every piece is assigned, made or not, so that machines with different caches agree on the split.
    pub fn share(self, episodes: &[EpisodeEntry]) -> Share {
        Share::split(episodes, |_| true, self.count).swap_remove(self.number - 1)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let read = || {
            let (number, count) = text.split_once('/')?;
            Some(Self { number: number.trim().parse().ok()?, count: count.trim().parse().ok()? })
        };
        read().filter(|shard| (1..=shard.count).contains(&shard.number) && shard.count <= MOST_SHARDS).ok_or(format!(
            "write this shard's number, from 1, and how many there are (at most {MOST_SHARDS}), such as 2/8"
        ))
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::render::season::Status;

    /// Each piece is a name, a speaker's clip and a cost. Clip 0 stands for sound.
    fn episode(pieces: &[(char, u32, u64)]) -> EpisodeEntry {
        let piece = |&(name, clip, cost): &(char, u32, u64)| PieceSummary {
            key: Digest::of(&name),
            entry: None,
            cost,
            is_segment: clip > 0,
            clips: [0, clip, 0],
            missing: true,
        };
        EpisodeEntry {
            pieces: pieces.iter().map(piece).collect(),
            ..EpisodeEntry::new("a.fsl".into(), Path::new("out"))
        }
    }

    fn names(share: &Share) -> String {
        ('a'..='z').filter(|name| share.pieces.contains_key(&Digest::of(name))).collect()
    }

    #[test]
    fn pieces_that_share_a_clip_go_to_one_machine_and_none_goes_twice() {
        let season = [episode(&[('a', 1, 10), ('b', 2, 30)]), episode(&[('c', 1, 20), ('a', 1, 10)])];
        let shares = Share::split(&season, |_| true, 2);
        assert_eq!([names(&shares[0]), names(&shares[1])], ["ac", "b"]);
        assert_eq!([&shares[0].episodes[..], &shares[1].episodes[..]], [&[0, 1][..], &[0]]);
    }

    #[test]
    fn each_machine_gets_its_part_of_the_sound_and_of_the_picture() {
        let season = [episode(&[('a', 0, 1), ('b', 0, 1), ('c', 1, 50), ('d', 1, 50)])];
        assert_eq!(Vec::from_iter(Share::split(&season, |_| true, 2).iter().map(names)), ["ac", "bd"]);
    }

    #[test]
    fn a_shard_keeps_its_pieces_whatever_has_been_made() {
        let mut season = [episode(&[('a', 1, 10), ('b', 1, 10)]), episode(&[('c', 1, 10), ('d', 1, 10)])];
        season[0].record.status = Status::UpToDate;
        for piece in season[0].pieces.iter_mut() {
            piece.missing = false;
        }
        let [first, second] = ["1/2", "2/2"].map(|shard| shard.parse::<Shard>().unwrap().share(&season));
        assert_eq!([names(&first), names(&second)], ["ab", "cd"]);
        assert!(first.episodes.is_empty());
    }

    #[test]
    fn shards_count_from_one() {
        assert!(
            ["0/2", "3/2", "1/0", "1", "-1/2", "1/2/3", "1/99999999"].iter().all(|text| text.parse::<Shard>().is_err())
        );
    }
}

//! Who listens to whom, and on which side each of them sits.

use std::collections::HashMap;

use crate::model::cue::{Cue, Event, Side};

/// Everyone has a rank from left to right, so any two keep their sides, and their eyelines, for good.
#[derive(Default)]
pub struct Seats {
    /// The rank of each who has spoken, unless `given` names them.
    arrivals: HashMap<String, Rank>,
    /// From `[seats: …]`, left to right.
    given: Vec<String>,
}

/// The lower of two ranks sits on the left. Those who are not given a seat hold their order of first speaking.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Given(usize),
    PrefersLeft(usize),
    NoPreference(usize),
    PrefersRight(usize),
}

impl Seats {
    /// `preferred` is the side that `character.toml` asks for.
    pub fn arrive(&mut self, who: &str, preferred: Option<Side>) {
        if !self.arrivals.contains_key(who) {
            let order = self.arrivals.len();
            let rank = match preferred {
                Some(Side::Left) => Rank::PrefersLeft(order),
                None => Rank::NoPreference(order),
                Some(Side::Right) => Rank::PrefersRight(order),
            };
            self.arrivals.insert(who.to_owned(), rank);
        }
    }

    pub fn assign(&mut self, left_to_right: Vec<String>) {
        self.given = left_to_right;
    }

    fn rank(&self, who: &str) -> Rank {
        match self.given.iter().position(|given| given == who) {
            Some(place) => Rank::Given(place),
            None => self.arrivals.get(who).copied().unwrap_or(Rank::NoPreference(usize::MAX)),
        }
    }

    /// The speaker's side. The listener has the other.
    pub fn side(&self, speaker: &str, listener: Option<&str>) -> Side {
        let left = match (self.rank(speaker), listener) {
            (rank, Some(listener)) => rank < self.rank(listener),
            (Rank::Given(place), None) => place * 2 < self.given.len(),
            (Rank::NoPreference(order), None) => order % 2 == 0,
            (Rank::PrefersLeft(_), None) => true,
            (Rank::PrefersRight(_), None) => false,
        };
        if left { Side::Left } else { Side::Right }
    }
}

/// Who has spoken in the scene, the latest last.
#[derive(Default)]
pub struct Conversation {
    spoken: Vec<String>,
    /// The cue of the first line by someone other than the first speaker, once it has been looked for.
    reply: Option<Option<usize>>,
}

impl Conversation {
    /// Only the last few can matter, and a script may have thousands of speakers.
    const REMEMBERED: usize = 16;

    pub fn spoke(&mut self, who: &str) {
        self.left(who);
        if self.spoken.len() == Self::REMEMBERED {
            self.spoken.remove(0);
        }
        self.spoken.push(who.to_owned());
    }

    pub fn left(&mut self, who: &str) {
        self.spoken.retain(|other| other != who);
    }

    pub fn previous(&self, speaker: &str) -> Option<&str> {
        self.spoken.iter().map(String::as_str).rfind(|other| *other != speaker)
    }

    /// The cue in which someone else next speaks at this location.
    pub fn reply(&mut self, speaker: &str, cues: &[Cue], now: usize, location: Option<&str>) -> Option<usize> {
        let find = || {
            let here = |&index: &usize| match &cues[index].event {
                Event::Location(name) => Some(name.text.as_str()) == location,
                _ => true,
            };
            (now..cues.len())
                .take_while(here)
                .find(|&index| cues[index].event.speaker().is_some_and(|who| who.text != speaker))
        };
        self.reply.get_or_insert_with(find).filter(|&index| index > now)
    }
}

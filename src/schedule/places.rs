//! Gives the finished shots the sound of their places: ambience under each scene, and acoustics for its effects.

use std::collections::HashSet;
use std::ops::Range;

use super::casting::{Casting, LocationSound};
use crate::assets::catalog::Collection;
use crate::base::units::Samples;
use crate::model::asset::Asset;
use crate::model::timeline::{Acoustics, Bus, ShotKind, Sound, Timeline};

/// The crossfade of two ambiences reaches this far to each side of the cut.
const HALF_CROSSFADE: Samples = Samples::from_millis(500);
/// The fade of ambience at the start and at the end of the episode.
const OUTER_FADE: Samples = Samples::from_millis(150);
/// The crossfade with which a looped effect passes from one place's acoustics to another's.
const HANDOVER: Samples = Samples::from_millis(10);

/// A run of shots in one location or, under title cards and the like, in none.
struct Stay<'c> {
    time: Range<Samples>,
    sound: Option<&'c LocationSound>,
}

impl Stay<'_> {
    fn acoustics(&self) -> Option<Acoustics> {
        self.sound?.acoustics.clone()
    }
}

pub fn add_sound_of_places(timeline: &mut Timeline, casting: &Casting) {
    let length = timeline.samples();
    let stays = stays(timeline, casting);
    let effects: HashSet<&Asset> =
        casting.catalog.collection(Collection::Sfx).iter().map(|entry| &entry.asset).collect();
    let mut sounds = Vec::new();
    for sound in std::mem::take(&mut timeline.sounds) {
        if effects.contains(&sound.asset) {
            sounds.extend(in_its_places(sound, &stays));
        } else {
            sounds.push(sound);
        }
    }
    sounds.extend(stays.iter().filter_map(|stay| ambience(stay, length)));
    for sound in &mut sounds {
        if let Some(acoustics) = &mut sound.acoustics {
            acoustics.tail = acoustics.tail.min(length - sound.end);
        }
    }
    sounds.sort_by_key(|sound| sound.start);
    timeline.sounds = sounds;
}

/// They cover the episode, in order.
fn stays<'c>(timeline: &Timeline, casting: &'c Casting) -> Vec<Stay<'c>> {
    let heard: HashSet<&Asset> =
        timeline.sounds.iter().filter(|sound| sound.bus == Bus::Sfx).map(|sound| &sound.asset).collect();
    let mut stays: Vec<Stay> = Vec::new();
    let mut last_location = None;
    let mut is_away = false;
    for shot in &timeline.shots {
        is_away = match shot.kind {
            ShotKind::TitleCard => true,
            // It holds the picture before it.
            ShotKind::Transition => is_away,
            // A full-screen clip that brings its own sound.
            _ => shot.cutaway.is_none() && matches!(&shot.layers[..], [clip] if heard.contains(&clip.asset)),
        };
        let location = shot.location.as_deref().filter(|_| !is_away);
        let time = timeline.fps.samples(shot.start)..timeline.fps.samples(shot.end);
        match stays.last_mut() {
            Some(last) if location == last_location => last.time.end = time.end,
            _ => stays.push(Stay { time, sound: location.and_then(|location| casting.location_sound(location)) }),
        }
        last_location = location;
    }
    stays
}

fn ambience(stay: &Stay, episode_length: Samples) -> Option<Sound> {
    let asset = stay.sound?.ambience.clone()?;
    let before = HALF_CROSSFADE.min(stay.time.start);
    let after = HALF_CROSSFADE.min(episode_length - stay.time.end);
    let fade = |beyond: Samples| if beyond.is_zero() { OUTER_FADE } else { beyond + HALF_CROSSFADE };
    Some(Sound {
        fade_in: fade(before),
        fade_out: fade(after),
        looped: true,
        ..Sound::new(Bus::Ambience, asset, stay.time.start - before..stay.time.end + after)
    })
}

/// An effect with the acoustics of the place in which it starts. One that loops is cut wherever they change.
fn in_its_places(mut effect: Sound, stays: &[Stay]) -> Vec<Sound> {
    let mut stays = stays[stays.partition_point(|stay| stay.time.end <= effect.start)..].iter();
    effect.acoustics = stays.next().and_then(Stay::acoustics);
    let mut parts = Vec::new();
    for stay in stays {
        let cut = stay.time.start;
        if !effect.looped || cut + HANDOVER >= effect.end - effect.fade_out {
            break;
        }
        if stay.acoustics() != effect.acoustics {
            parts.push(Sound { end: cut + HANDOVER, fade_out: HANDOVER, ..effect.clone() });
            let offset = effect.offset + (cut - effect.start);
            effect = Sound { start: cut, offset, fade_in: HANDOVER, acoustics: stay.acoustics(), ..effect };
        }
    }
    parts.push(effect);
    parts
}

//! Where music, effects and jingles start and stop.

use crate::base::units::Samples;
use crate::model::asset::Asset;
use crate::model::timeline::{Bus, Sound};

pub const CROSSFADE: Samples = Samples::from_millis(1500);
/// Just enough that a sound which is cut short does not click.
const CUT: Samples = Samples::from_millis(60);
const MUSIC_IN: Samples = Samples::from_millis(300);
const MUSIC_OUT: Samples = Samples::from_millis(1000);
const FOREVER: Samples = Samples(u64::MAX);

#[derive(Default)]
pub struct Soundtrack {
    sounds: Vec<Sound>,
    /// Indices of the sounds that may still be stopped.
    playing: Vec<usize>,
}

impl Soundtrack {
    pub fn add_voice(&mut self, sounds: Vec<Sound>) {
        self.sounds.extend(sounds);
    }

    /// With no length, the sound loops until it is stopped.
    pub fn play(&mut self, bus: Bus, asset: Asset, now: Samples, length: Option<Samples>) -> Option<&mut Sound> {
        self.playing.retain(|&index| self.sounds[index].end > now);
        // The same sound twice at once is only louder.
        let doubled = |sound: &Sound| sound.asset == asset && (sound.start == now || sound.looped && length.is_none());
        if self.playing.iter().any(|&index| doubled(&self.sounds[index])) {
            return None;
        }
        let end = length.map_or(FOREVER, |length| now + length);
        self.playing.push(self.sounds.len());
        self.sounds.push(Sound { looped: length.is_none(), ..Sound::new(bus, asset, now..end) });
        self.sounds.last_mut()
    }

    pub fn jingle(&mut self, asset: Asset, now: Samples, length: Samples) {
        self.stop(now, MUSIC_IN, |sound| sound.bus == Bus::Jingle);
        self.play(Bus::Jingle, asset, now, Some(length));
    }

    /// Fades from the music that is playing to `track`, or to silence. If that track is playing, it plays on.
    pub fn music(&mut self, track: Option<Asset>, now: Samples, fade: Samples) {
        let crossing = self.stop(now, fade, |sound| sound.bus == Bus::Music && Some(&sound.asset) != track.as_ref());
        if let Some(sound) = track.and_then(|track| self.play(Bus::Music, track, now, None)) {
            sound.fade_in = if crossing { fade.max(CUT) } else { MUSIC_IN };
        }
    }

    /// Fades out the sounds that match, and says whether there were any.
    pub fn stop(&mut self, now: Samples, fade: Samples, matches: impl Fn(&Sound) -> bool) -> bool {
        let fade = fade.max(CUT);
        let mut any = false;
        self.playing.retain(|&index| {
            let sound = &mut self.sounds[index];
            if !matches(sound) {
                return true;
            }
            if sound.start == now {
                sound.end = now;
            } else if sound.end > now + fade {
                sound.end = now + fade;
                sound.fade_out = fade;
                any = true;
            }
            false
        });
        any
    }

    /// How long the effects and jingles that start at `now` last.
    pub fn just_started(&self, now: Samples) -> Samples {
        let playing = self.playing.iter().map(|&index| &self.sounds[index]);
        playing
            .filter(|sound| sound.start == now && !sound.looped)
            .map(|sound| sound.end - now)
            .max()
            .unwrap_or_default()
    }

    /// Whatever outlasts the episode fades out before its end.
    pub fn finish(mut self, end: Samples) -> Vec<Sound> {
        for sound in self.sounds.iter_mut().filter(|sound| sound.end > end) {
            sound.end = end;
            let fade = sound.fade_out.max(if sound.looped { MUSIC_OUT } else { CUT });
            sound.fade_out = fade.min(end - sound.start);
        }
        self.sounds.retain(|sound| sound.start < sound.end);
        self.sounds.sort_by_key(|sound| sound.start);
        self.sounds
    }
}

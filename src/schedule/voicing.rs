//! How a speech is voiced: at which pace and pitch, and with gibberish or with a recording that the script names.

use std::ops::Range;
use std::time::Duration;

use super::arrangement::SpokenWords;
use super::delivery::{RecordingPart, RecordingTimes};
use super::director::Director;
use super::voice;
use crate::assets::catalog::Settings;
use crate::base::units::Samples;
use crate::model::cue::Name;
use crate::model::timeline::Sound;
use crate::model::words::speech_length;

/// For a character who has a state of this name, `[voice: NAME]` is that state and one of its variants.
const VOICE_STATE: &str = "voice";

pub struct Voicing {
    pub pace: f32,
    /// How long the words last.
    pub speech: Duration,
    /// The part of that which is not the silence at the ends of a recording.
    pub heard: Range<Duration>,
    pub source: VoiceSource,
    /// A named recording goes on into the next speech, so there must be no gap.
    pub runs_on: bool,
}

pub enum VoiceSource {
    Gibberish,
    /// A named recording, which starts with this speech.
    Recording(Sound),
    /// The named recording of an earlier part of the line.
    AlreadyPlaying,
}

impl Director<'_> {
    /// For the current cue, a speech that starts now.
    pub fn voicing(&mut self, who: &str, words: &str) -> Voicing {
        let asked = self.asked.get(&self.index).copied().unwrap_or_default();
        let pace = asked.pace.unwrap_or(self.settings_of(who).pace);
        if let Some(part) = asked.recording
            && let Some(voicing) = self.recorded_voicing(who, part, pace)
        {
            return voicing;
        }
        let usual = speech_length(words);
        let speech = if pace == 1.0 { usual } else { usual.div_f64(pace.into()) };
        Voicing { pace, speech, heard: Duration::ZERO..speech, source: VoiceSource::Gibberish, runs_on: false }
    }

    /// `None` if the recording is missing or unusable.
    fn recorded_voicing(&mut self, who: &str, part: RecordingPart, pace: f32) -> Option<Voicing> {
        let mut source = VoiceSource::AlreadyPlaying;
        if part.is_first {
            self.recording_times = None;
            let (sound, heard) = self.named_recording(who, part.name, pace)?;
            self.recording_times = Some(RecordingTimes { heard, end: sound.end });
            source = VoiceSource::Recording(sound);
        }
        let RecordingTimes { heard, end } = self.recording_times.clone()?;
        let until = |time: Samples| (time - self.now()).duration();
        let silence = until(heard.start);
        let heard = silence..silence + (until(heard.end) - silence).mul_f64(part.share);
        let runs_on = part.share < 1.0;
        let speech = if runs_on { heard.end } else { until(end) };
        Some(Voicing { pace, speech, heard, source, runs_on })
    }

    /// With the time in which it speaks.
    fn named_recording(&mut self, who: &str, name: &Name, pace: f32) -> Option<(Sound, Range<Samples>)> {
        if let Some(member) = self.cast.get_mut(who)
            && member.performer.filmed.is_some_and(|character| character.states.contains_key(VOICE_STATE))
        {
            member.state = VOICE_STATE.to_owned();
            member.variant = Some(name.text.clone());
            return None;
        }
        let speaker = self.cast.get(who).map(|member| (&member.performer, member.state.as_str()));
        let asset = self.casting.named_voice(speaker, name)?;
        let recording = self.casting.recording(&asset, name.at)?;
        let first = recording.syllables.first().map_or(Samples(0), |syllable| syllable.start);
        let last = recording.syllables.last().map_or(recording.length, |syllable| syllable.end);
        let played = |time: Samples| self.now() + Sound::time_to_play(time, pace);
        Some((voice::whole(asset, self.now(), recording.length, pace), played(first)..played(last)))
    }

    /// Fills the time of the words with a character's recordings, whatever the picture does.
    pub fn gibberish(&mut self, who: &str, words: &SpokenWords) -> Vec<Sound> {
        let member = &self.cast[who];
        let recordings = self.casting.voices(&member.performer, &member.state, self.at());
        let start = self.timeline.fps.samples(words.frames.start);
        let recorded = Sound::played_in(words.length, words.pace);
        let sounds = voice::fill(&member.pick(&words.key, "voice"), &recordings, Samples(0), recorded);
        voice::at_pace(sounds, start, words.pace)
    }

    /// Lets a character be heard, at their pitch and in the acoustics of the location. Their mouth follows.
    pub fn add_voice(&mut self, who: &str, mut sounds: Vec<Sound>) {
        let place = self.location.and_then(|location| self.casting.location_sound(&location.text));
        for sound in &mut sounds {
            sound.acoustics = place.and_then(|place| place.acoustics.clone());
        }
        self.spoken.add(who, &sounds);
        self.add_voice_over(who, sounds);
    }

    /// The same for one who is not in the location.
    pub fn add_voice_over(&mut self, who: &str, mut sounds: Vec<Sound>) {
        let pitch = self.settings_of(who).pitch;
        for sound in &mut sounds {
            sound.pitch = pitch;
        }
        self.soundtrack.add_voice(sounds);
    }

    /// A narrator who is not in the asset folder is not in the cast either.
    fn settings_of(&self, who: &str) -> Settings {
        self.cast.get(who).map(|member| member.performer.settings).unwrap_or_default()
    }
}

//! Music, sounds, clips and visual effects as Ren'Py statements.

use std::collections::{BTreeSet, HashMap};
use std::time::Duration;

use super::RenpyWriter;
use super::names::NameKind;
use super::staging::seconds;
use super::text::python_string;
use crate::base::report::Diagnostic;
use crate::base::units::Rgb;
use crate::model::cue::Name;
use crate::script::fairyscript::gfx::Gfx;
use crate::script::fairyscript::syntax::{Channel, Directive, Manuscript, Media, StatementKind, every_statement};

/// How an included file says that an effect is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Binding {
    Scene,
    Image,
    Displayable,
}

pub struct Effects<'m> {
    bindings: HashMap<&'m str, Binding>,
    /// All that the manuscript loops anywhere, which is what `STOP ALL` has to stop.
    looped_sounds: BTreeSet<&'m str>,
    looped_effects: BTreeSet<&'m str>,
}

impl<'m> Effects<'m> {
    pub fn new(verbatim: &[&'m str], manuscript: &'m Manuscript) -> Self {
        let bindings = verbatim.iter().filter_map(|line| binding(line)).collect();
        let mut effects = Self { bindings, looped_sounds: BTreeSet::new(), looped_effects: BTreeSet::new() };
        for statement in every_statement(&manuscript.body) {
            match &statement.kind {
                StatementKind::Direct(Directive::Sfx { sound, looped: true }) => {
                    effects.looped_sounds.insert(&sound.name.text)
                }
                StatementKind::Direct(Directive::Gfx { effect, looped: true }) => {
                    effects.looped_effects.insert(&effect.text)
                }
                _ => false,
            };
        }
        effects
    }
}

/// Reads `#: fairyscript-gfx NAME KIND`.
fn binding(line: &str) -> Option<(&str, Binding)> {
    let [marker, name, kind] = line.strip_prefix("#:")?.split_whitespace().collect::<Vec<_>>()[..] else { return None };
    let kinds = [("scene", Binding::Scene), ("image", Binding::Image), ("displayable", Binding::Displayable)];
    let (_, binding) = kinds.into_iter().find(|(word, _)| word.eq_ignore_ascii_case(kind))?;
    marker.eq_ignore_ascii_case("fairyscript-gfx").then_some((name, binding))
}

/// The included file defines these names, so they cannot be changed to avoid others.
fn effect_name(effect: &str, looped: bool) -> String {
    effect.replace('-', "_") + if looped { "_loop" } else { "" }
}

fn fade_out(duration: Option<Duration>) -> String {
    duration.map(|_| format!(" fadeout {}", seconds(duration))).unwrap_or_default()
}

impl RenpyWriter<'_, '_> {
    fn audio(&mut self, media: &Media) -> String {
        let id = python_string(&media.name.text);
        if media.is_file {
            return id;
        }
        let name = self.names.of(NameKind::Audio, &media.name.text);
        self.stand_ins.insert(format!("sound(\"{name}\", {id})"));
        name
    }

    /// Each loop has a channel of its own: on a shared one, the next sound would end it.
    fn loop_channel(&mut self, sound: &str) -> String {
        let channel = self.names.of(NameKind::Audio, &format!("loop {sound}"));
        self.stand_ins.insert(format!("renpy.music.register_channel(\"{channel}\", \"sfx\")"));
        channel
    }

    pub(super) fn music(&mut self, track: &Media, fade_out_old: Option<Duration>) {
        let track = self.audio(track);
        self.line(&format!("play music {track}{}", fade_out(fade_out_old)));
    }

    pub(super) fn sound(&mut self, sound: &Media, looped: bool) {
        let (channel, how) = if looped { (self.loop_channel(&sound.name.text), " loop") } else { ("sound".into(), "") };
        let sound = self.audio(sound);
        self.line(&format!("play {channel} {sound}{how}"));
    }

    pub(super) fn clip(&mut self, clip: &Media) {
        let mut name = python_string(&clip.name.text);
        if !clip.is_file {
            let id = std::mem::replace(&mut name, self.names.of(NameKind::Prop, &clip.name.text));
            self.stand_ins.insert(format!("clip(\"{name}\", {id})"));
        }
        self.line(&format!("$ renpy.movie_cutscene({name})"));
    }

    pub(super) fn stop(&mut self, channel: Channel, name: Option<&Media>, duration: Option<Duration>) {
        let is_meant = |looped: &&str| name.is_none_or(|name| name.name.text == *looped);
        let fade = fade_out(duration);
        match (channel, name) {
            (Channel::Music, None) => self.line(&format!("stop music{fade}")),
            (Channel::Music, Some(track)) => {
                let space = if track.is_file { "" } else { "audio." };
                let heading = format!("if renpy.music.get_playing() == {space}{}:", self.audio(track));
                self.under(&heading, |this| this.line(&format!("stop music{fade}")));
            }
            (Channel::Sfx, _) => {
                let loops: Vec<_> = self.effects.looped_sounds.iter().copied().filter(is_meant).collect();
                let mut channels: Vec<_> = loops.iter().map(|sound| self.loop_channel(sound)).collect();
                if name.is_some() && loops.is_empty() {
                    channels.push("sound".to_owned());
                }
                for channel in channels {
                    self.line(&format!("stop {channel}{fade}"));
                }
            }
            (Channel::Gfx, _) => {
                let loops: Vec<_> = self.effects.looped_effects.iter().copied().filter(is_meant).collect();
                for effect in loops {
                    self.end_effect(effect);
                }
                if duration.is_some() {
                    self.line(&format!("with Dissolve({})", seconds(duration)));
                }
            }
        }
    }

    pub(super) fn effect(&mut self, effect: &Name, looped: bool) {
        let binding = self.effects.bindings.get(effect.text.as_str()).copied();
        let loops = looped && binding != Some(Binding::Displayable);
        let name = effect_name(&effect.text, loops);
        let known = Gfx::named(&effect.text);
        let line = match binding {
            Some(Binding::Scene) => format!("show layer master at {name}"),
            Some(Binding::Image) => format!("show {name}_img at {name}"),
            Some(Binding::Displayable) => format!("show {name}"),
            None => match known.unwrap_or(Gfx::Flash(Rgb::WHITE)) {
                Gfx::Flash(colour) => format!("with Fade(0.1, 0.0, 0.3, color=\"{colour}\")"),
                Gfx::Shake => format!("with {}", if effect.text == "vpunch" { "vpunch" } else { "hpunch" }),
                Gfx::FadeOut => "with fade".to_owned(),
                Gfx::Wipe => "with wiperight".to_owned(),
                Gfx::Dissolve => "with dissolve".to_owned(),
            },
        };
        self.line(&line);
        let (problem, help) = match binding {
            Some(Binding::Displayable) if looped => ("is a displayable, which cannot loop", "remove `LOOP`".to_owned()),
            None if looped || known.is_none() => (
                if known.is_some() {
                    "has no binding, so it plays once"
                } else {
                    "has no binding, so it is written as one flash"
                },
                format!("put `#: fairyscript-gfx {} scene` in a file that is included WITH PARSING OFF", effect.text),
            ),
            _ => return,
        };
        let warning = Diagnostic::warning(format!("the effect `{}` {problem}", effect.text));
        self.report.add_once(warning.at(effect.at).help(help));
    }

    fn end_effect(&mut self, effect: &str) {
        match self.effects.bindings.get(effect) {
            Some(Binding::Scene) => self.line("show layer master"),
            Some(Binding::Image) => self.line(&format!("hide {}_img", effect_name(effect, true))),
            Some(Binding::Displayable) => self.line(&format!("hide {}", effect_name(effect, false))),
            None => {}
        }
    }
}

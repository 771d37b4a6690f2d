//! Reads lines, and the directives in square brackets.

use std::time::Duration;

use super::syntax::{ActorMention, CameraMove, Channel, Choice, Directive, EntranceOrExit, Media, StatementKind};
use super::tokens::{Parsed, Tokens};
use crate::base::report::Diagnostic;
use crate::model::cue::Name;
use crate::script::cursor::is_word;
use crate::script::expr::Value;

/// How long `FADEOUT OLD` takes when it does not say.
const FADE_OUT: Duration = Duration::from_secs(1);

/// How each directive is written, for the hint under a mistake in it.
pub const FORMS: [(&str, &str); 9] = [
    ("scene", "[Scene: FADE TO place]"),
    ("enter", "[Enter: who (state) FADE IN FROM place TO place OVER 2 SECONDS]"),
    ("exit", "[Exit: who FADE OUT FROM place TO place OVER 2 SECONDS]"),
    ("music", "[Music: track FADEOUT OLD] or [Music: STOP SLOWLY]"),
    ("sfx", "[SFX: LOOP sound] or [SFX: STOP sound SLOWLY]"),
    ("gfx", "[GFX: LOOP effect] or [GFX: STOP effect SLOWLY]"),
    ("fmv", "[FMV: clip]"),
    ("camera", "[Camera: PAN TO place SLOWLY AND ZOOM IN]"),
    ("choice", "[Choice] and then, for each option, * \"text\": SHOW IF flag, SET name value AND GO TO section"),
];

impl Tokens<'_> {
    /// `who (appearance): "words"`, where all before the colon is optional.
    pub fn line(&mut self) -> Parsed<Directive> {
        let speaker = self.optional_media()?;
        let appearance = self.bracketed_appearance()?;
        if !self.sign(":") {
            return Err(self.expected(if speaker.is_some() { "`:`" } else { "a line or an instruction" }));
        }
        let speaker = speaker.filter(|speaker| !speaker.name.text.trim().is_empty());
        let who = speaker.map(|Media { name, is_file }| ActorMention { name, is_quoted: is_file, appearance });
        let text = self.string("the words")?.text;
        let mut after = *self;
        if self.cursor.peek().is_some_and(is_word) && !(after.word().is_some() && (after.sign(":") || after.sign("(")))
        {
            let error = Diagnostic::error("the words go on after the quote that ends them")
                .at(after.cursor.since(self.cursor.here()));
            self.cursor.take_line();
            return Err(error.help("write a quote inside the words as \\\""));
        }
        Ok(Directive::Line { who, text })
    }

    fn bracketed_appearance(&mut self) -> Parsed<Vec<Name>> {
        if !self.sign("(") {
            return Ok(Vec::new());
        }
        let appearance = self.list(",", |tokens| tokens.id("an appearance"))?;
        self.expect(")").map(|()| appearance)
    }

    /// What follows the name of a directive, but for its `]`.
    pub fn directive(&mut self, name: Name) -> Parsed<Directive> {
        self.expect(":")?;
        let kind = name.text.to_lowercase();
        let channel = [("music", Channel::Music), ("sfx", Channel::Sfx), ("gfx", Channel::Gfx)];
        if let Some(&(_, channel)) = channel.iter().find(|(word, _)| *word == kind && self.keywords("STOP")) {
            let is_nameless = self.keywords("ALL") || matches!({ *self }.duration(), Ok(Some(_)));
            let name = if is_nameless { None } else { self.optional_media()? };
            return Ok(Directive::Stop { channel, name, duration: self.duration()? });
        }
        Ok(match kind.as_str() {
            "scene" => Directive::Scene { transition: self.id_before("TO"), location: self.id("a location")? },
            "enter" => Directive::Enter(self.actor()?, self.movement("IN")?),
            "exit" => Directive::Exit(self.actor()?, self.movement("OUT")?),
            "music" => {
                let track = self.media("a track")?;
                self.sign(",");
                let fade = self.keywords("FADEOUT OLD").then(|| self.duration()).transpose()?;
                Directive::Music { track, fade_out_old: fade.map(|duration| duration.unwrap_or(FADE_OUT)) }
            }
            "sfx" => Directive::Sfx { looped: self.keywords("LOOP"), sound: self.media("a sound")? },
            "gfx" => Directive::Gfx { looped: self.keywords("LOOP"), effect: self.id("an effect")? },
            "fmv" => Directive::Fmv(self.media("a clip")?),
            "camera" => Directive::Camera(self.list("AND", Self::camera_move)?),
            _ => self.action(name)?,
        })
    }

    fn actor(&mut self) -> Parsed<ActorMention> {
        let Media { name, is_file } = self.media("a character")?;
        Ok(ActorMention { name, is_quoted: is_file, appearance: self.bracketed_appearance()? })
    }

    fn movement(&mut self, way: &str) -> Parsed<EntranceOrExit> {
        Ok(EntranceOrExit {
            with_previous: self.keywords("WITH PREVIOUS"),
            transition: self.id_before(way),
            from: self.id_after("FROM", "a place")?,
            to: self.id_after("TO", "a place")?,
            duration: self.duration()?,
        })
    }

    fn action(&mut self, name: Name) -> Parsed<Directive> {
        let mut who = ActorMention { name, is_quoted: false, appearance: Vec::new() };
        loop {
            if let Some(to) = self.id_after("GO TO", "a place")? {
                return Ok(Directive::Action { who, to: Some(to), duration: self.duration()? });
            }
            who.appearance.push(self.id("an appearance or `GO TO`")?);
            if !self.sign(",") && !{ *self }.keywords("GO") {
                return Ok(Directive::Action { who, to: None, duration: None });
            }
        }
    }

    fn camera_move(&mut self) -> Parsed<(CameraMove, Option<Duration>)> {
        if let Some(place) = self.id_after("SNAP TO", "a place")? {
            return Ok((CameraMove::Snap(place), None));
        }
        let motion = match self.id_after("PAN TO", "a place")? {
            Some(place) => CameraMove::Pan(place),
            None if self.keywords("ZOOM IN") => CameraMove::ZoomIn,
            None if self.keywords("ZOOM OUT") => CameraMove::ZoomOut,
            None => return Err(self.expected("`PAN TO`, `SNAP TO`, `ZOOM IN` or `ZOOM OUT`")),
        };
        Ok((motion, self.duration()?))
    }

    /// The title and the options that follow `[Choice]`.
    pub fn choices(&mut self) -> Parsed<StatementKind> {
        let title = self.optional_string()?.map(|title| title.text);
        self.expect("*")?;
        Ok(StatementKind::Choice { title, choices: self.list("*", Self::choice)? })
    }

    fn choice(&mut self) -> Parsed<Choice> {
        let Name { text, at } = self.string("the option's text")?;
        self.expect(":")?;
        let condition = self.keywords("SHOW IF").then(|| self.condition()).transpose()?;
        if condition.is_some() {
            self.expect(",")?;
        }
        let mut sets = Vec::new();
        while self.keywords("SET") {
            sets.push(self.assignment(Value::Bool(true))?);
            self.expect("AND")?;
        }
        self.expect("GO TO")?;
        Ok(Choice { at, text, condition, sets, section: self.id("a section")? })
    }
}

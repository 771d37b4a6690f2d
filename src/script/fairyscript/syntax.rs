//! A FairyScript manuscript as a tree, with its includes in place.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use crate::base::report::{Diagnostic, Span};
use crate::base::units::Rgb;
use crate::model::cue::Name;
use crate::script::expr::Expr;

#[derive(Debug, Default)]
pub struct Manuscript {
    pub body: Vec<Statement>,
    /// From the character files, by identifier.
    pub cast: BTreeMap<String, CastMember>,
}

#[derive(Debug)]
pub struct CastMember {
    pub label: String,
    pub colour: Option<Rgb>,
}

#[derive(Debug)]
pub struct Statement {
    pub at: Span,
    pub kind: StatementKind,
}

#[derive(Debug)]
pub enum StatementKind {
    Direct(Directive),
    Choice {
        title: Option<String>,
        choices: Vec<Choice>,
    },
    Description(String),
    /// Kept only for a Word document.
    Comment(String),
    /// With its parameters and their defaults.
    Section(Name, Vec<(Name, Option<Term>)>),
    Set(Name, Term),
    /// `hide`, `show` or `auto`.
    Dialog(&'static str),
    Goto(Name),
    /// With its arguments and their keywords.
    Execute(Name, Vec<(Option<Name>, Term)>),
    End(Option<Term>),
    While(Term, Vec<Statement>),
    If {
        arms: Vec<(Term, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    /// A file that is included without parsing.
    Verbatim(Arc<str>),
    Python(String),
}

#[derive(Debug)]
pub struct Choice {
    pub at: Span,
    pub text: String,
    pub condition: Option<Term>,
    pub sets: Vec<(Name, Term)>,
    pub section: Name,
}

#[derive(Debug)]
pub struct Term {
    /// `Err` for a raw expression that we cannot read. That stops an episode, but not a conversion to Ren'Py.
    pub expr: Result<Expr, Box<Diagnostic>>,
    /// The text of a raw expression.
    pub raw: Option<String>,
}

/// A line or a directive: what is seen and heard.
#[derive(Debug)]
pub enum Directive {
    Line {
        who: Option<ActorMention>,
        text: String,
    },
    Scene {
        location: Name,
        transition: Option<Name>,
    },
    Enter(ActorMention, EntranceOrExit),
    Exit(ActorMention, EntranceOrExit),
    Action {
        who: ActorMention,
        to: Option<Name>,
        duration: Option<Duration>,
    },
    Music {
        track: Media,
        fade_out_old: Option<Duration>,
    },
    Sfx {
        sound: Media,
        looped: bool,
    },
    Gfx {
        effect: Name,
        looped: bool,
    },
    /// Without a name, all that plays on the channel.
    Stop {
        channel: Channel,
        name: Option<Media>,
        duration: Option<Duration>,
    },
    Fmv(Media),
    Camera(Vec<(CameraMove, Option<Duration>)>),
}

#[derive(Debug)]
pub struct ActorMention {
    pub name: Name,
    pub is_quoted: bool,
    pub appearance: Vec<Name>,
}

/// How an actor comes or goes.
#[derive(Debug)]
pub struct EntranceOrExit {
    pub transition: Option<Name>,
    pub with_previous: bool,
    pub from: Option<Name>,
    pub to: Option<Name>,
    pub duration: Option<Duration>,
}

#[derive(Debug)]
pub struct Media {
    pub name: Name,
    /// Whether the name is a file's, in quotes, or an identifier.
    pub is_file: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    Music,
    Sfx,
    Gfx,
}

#[derive(Debug)]
pub enum CameraMove {
    Snap(Name),
    Pan(Name),
    ZoomIn,
    ZoomOut,
}

impl Directive {
    pub fn actor(&self) -> Option<&ActorMention> {
        match self {
            Self::Line { who, .. } => who.as_ref(),
            Self::Enter(who, _) | Self::Exit(who, _) | Self::Action { who, .. } => Some(who),
            _ => None,
        }
    }
}

/// The statements of a body and of all the blocks in it, in reading order.
pub fn every_statement(body: &[Statement]) -> Vec<&Statement> {
    let mut found = Vec::new();
    let mut ahead = Vec::from_iter(body.iter().rev());
    while let Some(statement) = ahead.pop() {
        found.push(statement);
        match &statement.kind {
            StatementKind::While(_, body) => ahead.extend(body.iter().rev()),
            StatementKind::If { arms, otherwise } => {
                ahead.extend(arms.iter().flat_map(|(_, body)| body).chain(otherwise).rev())
            }
            _ => {}
        }
    }
    found
}

impl StatementKind {
    /// The sections that this statement leads to.
    pub fn destinations(&self) -> Vec<&Name> {
        match self {
            Self::Goto(section) | Self::Execute(section, _) => vec![section],
            Self::Choice { choices, .. } => choices.iter().map(|choice| &choice.section).collect(),
            _ => Vec::new(),
        }
    }
}

//! What happens, in order, with no files and no clock: the one vocabulary of all script languages.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::asset::Angle;
use crate::base::report::Span;
use crate::base::units::Rgb;
use crate::model::words::emphasis::Emphasis;

/// Who speaks an [`Event::Narrate`].
pub const NARRATOR: &str = "narrator";

/// The words that choose an angle where a state could stand.
pub const ANGLES: [(&str, Angle); 3] = [("front", Angle::Front), ("side", Angle::Side), ("back", Angle::Back)];

/// All that a script says, once its choices and loops have been played through.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cues {
    /// The seed that the script asks for.
    pub seed: Option<u64>,
    pub list: Vec<Cue>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cue {
    /// The text that caused it. Its line becomes the line of the shot.
    pub at: Span,
    pub event: Event,
}

/// The name of a character, state, location or sound, with the place to point at if it is unknown.
#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub text: String,
    pub at: Span,
}

impl Name {
    pub fn new(text: impl Into<String>, at: Span) -> Self {
        Self { text: text.into(), at }
    }

    /// The angle that this word chooses, if it is one of [`ANGLES`].
    pub fn angle(&self) -> Option<Angle> {
        ANGLES.iter().find(|(word, _)| word.eq_ignore_ascii_case(&self.text)).map(|&(_, angle)| angle)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// The scene is now here, and nobody has entered it. Every change after the first plays the
    /// location's exposition shot and a jingle. Until there is one, the backdrop is plain.
    Location(Name),
    /// How a character is presented from here on.
    Introduce(Introduction),
    /// The state and the variant hold until the character's state is set again.
    State {
        who: Name,
        state: Name,
        variant: Option<Name>,
    },
    /// Holds until the character gets another angle, or a state on a later line. For one who has a state named
    /// `word`, it is that state.
    Angle {
        who: Name,
        angle: Angle,
        word: Name,
    },
    /// Who sits where, from left to right.
    Seats(Vec<Name>),
    /// These two now talk to each other, whoever spoke before.
    Partners([Name; 2]),
    /// Holds until the next `Framing`.
    Framing(Framing),
    /// Shows something else than the speaker, through the rest of the line or through the next line or pause.
    Cutaway {
        to: Cutaway,
        /// Whose line it is part of. `None` if it stands by itself.
        speaker: Option<Name>,
    },
    /// A move that lasts through the next shot or, given a duration, through a silent shot of its own.
    Camera {
        motion: Motion,
        duration: Option<Duration>,
    },
    /// How the rest of its line is spoken. At the end of a line it is for all of it, and by itself for the next.
    Delivery {
        how: Delivery,
        /// The one in whose dialogue it stands. It is for nobody else.
        speaker: Option<Name>,
    },
    /// One line, or the part of a line up to the next tag. One shot.
    Say(Speech),
    /// A character is seen, silent, for two seconds.
    Beat {
        who: Name,
        take: u32,
    },
    /// Words over the current picture, voiced by the character `narrator` if there is one.
    Narrate {
        text: String,
        /// As in a [`Speech`].
        emphasis: Option<Emphasis>,
        take: u32,
    },
    /// Holds the picture.
    Pause(Duration),
    TitleCard {
        text: String,
        duration: Option<Duration>,
        background: Backdrop,
    },
    /// From the picture before it to the picture after it.
    Transition {
        style: TransitionStyle,
        jingle: Jingle,
        duration: Option<Duration>,
    },
    /// Ends the black after a fade to black, and shows the scene again.
    EndBlack,
    /// Loops until the next `Music` or `StopMusic`. `fade` is the crossfade from the track before.
    Music {
        name: Name,
        fade: Option<Duration>,
    },
    StopMusic {
        fade: Duration,
    },
    /// Starts with the next shot. A looped effect plays until `StopSfx`.
    Sfx {
        name: Name,
        looped: bool,
    },
    /// Stops the effect of that name, or all of them.
    StopSfx {
        name: Option<Name>,
        fade: Duration,
    },
    /// Starts an action. Actions that are started together play together: during the next `Say`,
    /// `Beat`, `Narrate` or `Pause` if the framing shows the whole cast, else in a silent wide shot.
    Act {
        who: Name,
        action: Action,
        duration: Option<Duration>,
    },
    /// Lets the actions that have been started finish, in a silent shot, before anything else happens.
    Settle,
    /// A file from `clips/`, full screen, with its sound.
    Clip(Name),
    /// The picture turns this colour and recovers.
    Flash {
        colour: Rgb,
        duration: Option<Duration>,
    },
    /// Options over the current picture; then the chosen one is marked.
    Menu {
        prompt: Option<String>,
        options: Vec<String>,
        chosen: usize,
    },
    /// A panel that shows this text above the cast until the next `Board`. Empty text removes it.
    Board(String),
    /// Action that is written for readers. Nothing is seen or heard of it.
    Note(String),
}

impl Event {
    /// What a lone word after a character's name stands for.
    pub fn state_or_angle(who: Name, word: Name) -> Self {
        match word.angle() {
            Some(angle) => Self::Angle { who, angle, word },
            None => Self::State { who, state: word, variant: None },
        }
    }

    /// The character whose line or silent beat this is.
    pub fn speaker(&self) -> Option<&Name> {
        match self {
            Self::Say(Speech { who, .. }) | Self::Beat { who, .. } => Some(who),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Introduction {
    pub who: Name,
    /// The name that subtitles show.
    pub label: Option<String>,
    /// The colour of that name.
    pub colour: Option<Rgb>,
    /// The character is a drawn puppet, even without `--stand-ins`, unless the asset folder has it.
    pub puppet: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Delivery {
    /// In place of the character's own. 2 is twice as fast.
    Pace(f32),
    /// A recording that plays whole, and gives the words its length.
    Voice(Name),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Speech {
    pub who: Name,
    /// Others who say the same words at the same time.
    pub chorus: Vec<Name>,
    pub text: String,
    /// The italics and bold of `text`. `None` while the text is as it was typed, and may hold marks such as `*not*`.
    pub emphasis: Option<Emphasis>,
    /// A thought has a subtitle, but no voice and no moving mouth.
    pub thought: bool,
    /// Redraws this line's picks. 0 is the first draw.
    pub take: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Framing {
    #[default]
    Ots,
    /// Speaker and listener or, where characters have entered, all who are there.
    TwoShot,
    Single,
    CloseUp,
    /// A floor in perspective, with all who have entered on their marks.
    Stage,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cutaway {
    /// The listener's face.
    Reaction,
    /// A picture or a clip, whole and without its sound. In the line of one who has a state named `insert`, it may be
    /// a variant of that state.
    Insert(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    /// Across the frame, ending on the speaker's side.
    Pan,
    SlowPan,
    PanLeft,
    PanRight,
    /// Back to the plain framing.
    Centre,
    ZoomIn,
    ZoomOut,
    DramaticZoom,
    Dolly,
    /// Jolts that die away, and leave the framing as it was.
    Shake,
}

/// What a title card is written on.
#[derive(Clone, Debug, PartialEq)]
pub enum Backdrop {
    Dark,
    Warm,
    Colour(Rgb),
    /// A picture in the asset folder: a name in `cards/`, a location, or a path from the folder's top.
    Image(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TransitionStyle {
    /// Holds the picture, then cuts.
    Cut,
    /// Dissolves into the next picture.
    Fade,
    FadeToBlack,
    /// The next picture is uncovered from left to right.
    Wipe,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Jingle {
    Silent,
    /// `random` lets the seed pick one, unless there is a jingle of that name.
    Named(Name),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// Comes into the scene: at `to`, or at a free place. Without `from`, the character fades in there.
    Enter { from: Option<Mark>, to: Option<Mark> },
    /// Leaves the scene: walks to `to`, or fades out.
    Leave { to: Option<Mark> },
    /// Walks. A character who has not entered is there at once, at a free place, and walks from it.
    MoveTo(Mark),
    /// Turns the body.
    Face(Target),
    /// Turns the head.
    Look(Target),
    /// 0 hangs down, 90 points forward, 180 points up.
    Arm { side: Side, degrees: i16 },
}

/// A place on the floor. Both axes run from -50 to 50 with 0 at the centre; beyond ±50 is the wings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    /// Away from the audience.
    pub upstage: f32,
    /// Towards the audience's right.
    pub across: f32,
}

impl Mark {
    /// `across` of a place that is out of the frame at any depth.
    pub const WINGS: f32 = 110.0;
}

#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    /// Straight ahead.
    Nothing,
    Camera,
    Character(Name),
    Mark(Mark),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }

    /// -1 for left and 1 for right.
    pub fn sign(self) -> f32 {
        match self {
            Self::Left => -1.0,
            Self::Right => 1.0,
        }
    }
}

//! A screenplay as it stands on the page: what Fountain is read into, and what Fountain and Word are written from.

mod action;
mod from_cues;
mod line;

pub use from_cues::{Loss, from_cues};
pub use line::{Line, Typeface};

#[derive(Debug, Default)]
pub struct Screenplay {
    pub title_page: Vec<TitleField>,
    pub elements: Vec<Element>,
}

#[derive(Debug)]
pub struct TitleField {
    /// In lower case.
    pub key: String,
    pub lines: Vec<Line>,
}

#[derive(Debug)]
pub enum Element {
    Heading {
        line: Line,
        number: Option<String>,
    },
    Action(Vec<Line>),
    Dialogue(Dialogue),
    /// A line of a song that is given to no character.
    Lyric(Line),
    Transition(Line),
    Centred(Vec<Line>),
    PageBreak,
}

/// A character's name, and all that stands under it.
#[derive(Debug)]
pub struct Dialogue {
    pub name: Line,
    /// What follows the name, such as `V.O.`, without the parentheses.
    pub extensions: Vec<String>,
    /// It is printed beside the dialogue before it.
    pub is_dual: bool,
    pub parts: Vec<DialoguePart>,
}

#[derive(Debug)]
pub enum DialoguePart {
    /// Lines that follow one another.
    Words(Vec<Line>),
    /// With its parentheses.
    Parenthetical(Line),
    Lyric(Line),
}

impl Screenplay {
    /// The lines of one field of the title page.
    pub fn title_lines(&self, key: &str) -> impl Iterator<Item = &Line> {
        self.title_page.iter().filter(move |field| field.key == key).flat_map(|field| &field.lines)
    }
}

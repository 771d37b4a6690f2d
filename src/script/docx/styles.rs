//! The paragraph styles, with the measures of a typed screenplay on US Letter paper.

use docx_rs::{AlignmentType, LineSpacing, SpecialIndentType, StyleType};

/// Word measures in twentieths of a point.
pub const INCH: i32 = 1440;
/// The height of a line: six to the inch.
pub const LINE: u32 = 240;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Title,
    Credit,
    Contact,
    SceneHeading,
    Action,
    Character,
    Parenthetical,
    Dialogue,
    Lyric,
    Transition,
    Centred,
    // For a story with choices.
    Section,
    InnerVoice,
    Instruction,
    Choice,
    Comment,
    Code,
}

impl Style {
    pub const ALL: [Self; 17] = [
        Self::Title,
        Self::Credit,
        Self::Contact,
        Self::SceneHeading,
        Self::Action,
        Self::Character,
        Self::Parenthetical,
        Self::Dialogue,
        Self::Lyric,
        Self::Transition,
        Self::Centred,
        Self::Section,
        Self::InnerVoice,
        Self::Instruction,
        Self::Choice,
        Self::Comment,
        Self::Code,
    ];

    pub fn id(self) -> String {
        format!("{self:?}")
    }

    /// What Word's list of styles shows.
    fn name(self) -> String {
        match self {
            Self::SceneHeading => "Scene Heading".to_owned(),
            Self::InnerVoice => "Inner Voice".to_owned(),
            // Word's own name for the style that a table of contents lists.
            Self::Section => "heading 1".to_owned(),
            _ => self.id(),
        }
    }

    pub fn left_indent(self) -> i32 {
        match self {
            Self::Character => INCH * 22 / 10,
            Self::Parenthetical => INCH * 16 / 10,
            Self::Dialogue | Self::Lyric | Self::InnerVoice => INCH,
            Self::Choice => INCH * 8 / 10,
            _ => 0,
        }
    }

    pub fn right_indent(self) -> i32 {
        match self {
            Self::Parenthetical => INCH * 19 / 10,
            Self::Dialogue | Self::Lyric | Self::InnerVoice => INCH * 14 / 10,
            _ => 0,
        }
    }

    /// The lines after the first clear an opening parenthesis, or an option's number.
    pub fn hanging_indent(self) -> Option<SpecialIndentType> {
        match self {
            Self::Parenthetical => Some(SpecialIndentType::Hanging(INCH / 10)),
            Self::Choice => Some(SpecialIndentType::Hanging(INCH * 3 / 10)),
            _ => None,
        }
    }

    fn lines_before(self) -> u32 {
        match self {
            Self::Title => 16,
            Self::SceneHeading | Self::Section => 2,
            Self::Parenthetical | Self::Dialogue | Self::Lyric => 0,
            _ => 1,
        }
    }

    pub fn definition(self) -> docx_rs::Style {
        let mut style = docx_rs::Style::new(self.id(), StyleType::Paragraph)
            .name(self.name())
            .based_on("Normal")
            .indent(Some(self.left_indent()), self.hanging_indent(), Some(self.right_indent()), None)
            .line_spacing(LineSpacing::new().before(self.lines_before() * LINE));
        let must_not_end_a_page =
            matches!(self, Self::SceneHeading | Self::Section | Self::Character | Self::Parenthetical);
        style.paragraph_property = style.paragraph_property.keep_next(must_not_end_a_page).widow_control(true);
        match self {
            Self::Title => style.align(AlignmentType::Center).bold(),
            Self::Credit | Self::Centred => style.align(AlignmentType::Center),
            Self::SceneHeading => style.bold().outline_lvl(1).next(Self::Action.id()),
            Self::Character | Self::Parenthetical => style.next(Self::Dialogue.id()),
            Self::Lyric | Self::InnerVoice => style.italic(),
            Self::Transition => style.align(AlignmentType::Right),
            Self::Section => style.bold().size(28).outline_lvl(0),
            Self::Instruction => style.bold().color("1F4E79"),
            Self::Comment => style.italic().color("666666"),
            Self::Code => style.size(20),
            Self::Contact | Self::Action | Self::Dialogue | Self::Choice => style,
        }
    }
}

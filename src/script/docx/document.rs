//! Styled paragraphs, and the file that holds them.

use std::collections::HashMap;
use std::io::Cursor;

use docx_rs::{
    AlignmentType, BreakType, Docx, Header, Hyperlink, HyperlinkType, LineSpacing, LineSpacingType, PageMargin,
    PageNum, PageNumType, RunFonts, Shading, Table, TableCell, TableLayoutType, TableRow, WidthType,
};

use super::styles::{INCH, LINE, Style};
use crate::base::report::{Diagnostic, Report};
use crate::base::units::Rgb;
use crate::model::words::characters::opens_right_to_left;
use crate::script::screenplay::Typeface;

/// The most paragraphs, counting each further phrase or line in one as another. A feature film has about 5,000.
const MOST_PARAGRAPHS: usize = 100_000;
/// Blocks that are nested deeper are indented no further, since their text needs the room.
const DEEPEST_INDENT: usize = 5;
const TEXT_WIDTH: usize = 6 * INCH as usize;
const FONT: &str = "Courier New";

/// Text in one typeface. It may hold tabs and line breaks.
#[derive(Clone, Default)]
pub struct Phrase {
    pub text: String,
    pub typeface: Typeface,
    pub colour: Option<Rgb>,
    /// The `bookmark` of the paragraph that a click goes to.
    pub link: Option<String>,
}

impl<T: Into<String>> From<T> for Phrase {
    fn from(text: T) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

pub struct Paragraph {
    pub style: Style,
    pub phrases: Vec<Phrase>,
    /// How many blocks it is inside.
    pub depth: usize,
    /// Empty lines above it, in place of those of its style.
    pub lines_before: Option<u32>,
    pub starts_page: bool,
    pub bookmark: Option<String>,
}

impl Paragraph {
    pub fn new(style: Style, phrases: Vec<Phrase>) -> Self {
        Self { style, phrases, depth: 0, lines_before: None, starts_page: false, bookmark: None }
    }
}

enum Block {
    Paragraph(Paragraph),
    SideBySide([Vec<Paragraph>; 2]),
}

#[derive(Default)]
pub struct Document {
    blocks: Vec<Block>,
    size: usize,
    /// The page after it is page 1.
    pub has_title_page: bool,
}

impl Document {
    pub fn add(&mut self, paragraph: Paragraph) {
        if self.has_room_for(&paragraph) {
            self.blocks.push(Block::Paragraph(paragraph));
        }
    }

    pub fn add_side_by_side(&mut self, columns: [Vec<Paragraph>; 2]) {
        if columns.iter().flatten().all(|paragraph| self.has_room_for(paragraph)) {
            self.blocks.push(Block::SideBySide(columns));
        }
    }

    fn has_room_for(&mut self, paragraph: &Paragraph) -> bool {
        let size = |phrase: &Phrase| phrase.text.split(['\n', '\t']).count();
        self.size += paragraph.phrases.iter().map(size).sum::<usize>().max(1);
        self.size <= MOST_PARAGRAPHS
    }

    /// The bytes of the file. There are none if the report has an error.
    pub fn pack(self, report: &mut Report) -> Vec<u8> {
        if self.size > MOST_PARAGRAPHS {
            let message = format!("the Word document is too long: the limit is {MOST_PARAGRAPHS} paragraphs");
            report.add(Diagnostic::error(message).help("split the script into several"));
        }
        if report.has_errors() {
            return Vec::new();
        }
        let mut bookmarks = Bookmarks::new();
        for (index, block) in self.blocks.iter().enumerate() {
            if let Block::Paragraph(Paragraph { bookmark: Some(name), .. }) = block {
                bookmarks.entry(name).or_insert(index);
            }
        }
        let mut docx = empty_pages(if self.has_title_page { 0 } else { 1 });
        for (index, block) in self.blocks.iter().enumerate() {
            docx = match block {
                Block::Paragraph(paragraph) if paragraph.bookmark.is_some() => {
                    let marked = word_paragraph(paragraph, &bookmarks).add_bookmark_start(index, anchor(index));
                    docx.add_paragraph(marked.add_bookmark_end(index))
                }
                Block::Paragraph(paragraph) => docx.add_paragraph(word_paragraph(paragraph, &bookmarks)),
                Block::SideBySide(columns) => docx.add_table(table(columns, &bookmarks)),
            };
        }
        let mut file = Cursor::new(Vec::new());
        if let Err(error) = docx.pack(&mut file) {
            report.add(Diagnostic::error(format!("cannot make the Word document: {error}")));
        }
        file.into_inner()
    }
}

/// The block that each bookmark is on.
type Bookmarks<'a> = HashMap<&'a str, usize>;

/// docx-rs does not escape a bookmark's name, and Word allows few characters in one, so it holds no user's text.
fn anchor(block: usize) -> String {
    format!("section_{block}")
}

fn empty_pages(first_number: u32) -> Docx {
    // Courier New is 13.6 points high, and a screenplay's line is 12.
    let spacing = LineSpacing::new().line_rule(LineSpacingType::Auto).line(212);
    let margins = PageMargin::new().left(INCH * 3 / 2).right(INCH).top(INCH).bottom(INCH).header(INCH / 2);
    let number = docx_rs::Paragraph::new().align(AlignmentType::Right).add_page_num(PageNum::new());
    let docx = Docx::new()
        .page_size(INCH as u32 * 17 / 2, INCH as u32 * 11)
        .page_margin(margins)
        .page_num_type(PageNumType::new().start(first_number))
        .header(Header::new().add_paragraph(number))
        .first_header(Header::new().add_paragraph(docx_rs::Paragraph::new()))
        .default_fonts(RunFonts::new().ascii(FONT).hi_ansi(FONT).cs(FONT))
        .default_size(24)
        .default_line_spacing(spacing);
    Style::ALL.into_iter().map(Style::definition).fold(docx, Docx::add_style)
}

fn table(columns: &[Vec<Paragraph>; 2], bookmarks: &Bookmarks) -> Table {
    let mut cells = Vec::new();
    for column in columns {
        let mut cell = TableCell::new().width(TEXT_WIDTH / 2, WidthType::Dxa);
        for paragraph in column {
            let left = (paragraph.style.left_indent() - Style::Dialogue.left_indent()) * 2 / 3;
            let hanging = paragraph.style.hanging_indent();
            cell = cell.add_paragraph(word_paragraph(paragraph, bookmarks).indent(Some(left), hanging, Some(0), None));
        }
        cells.push(cell);
    }
    Table::without_borders(vec![TableRow::new(cells)])
        .set_grid(vec![TEXT_WIDTH / 2; 2])
        .layout(TableLayoutType::Fixed)
        .width(TEXT_WIDTH, WidthType::Dxa)
}

fn word_paragraph(paragraph: &Paragraph, bookmarks: &Bookmarks) -> docx_rs::Paragraph {
    let style = paragraph.style;
    let mut word = docx_rs::Paragraph::new().style(&style.id()).page_break_before(paragraph.starts_page);
    if paragraph.depth > 0 {
        let shift = paragraph.depth.min(DEEPEST_INDENT) as i32 * INCH / 4;
        let right = (style.right_indent() - shift).max(0);
        word = word.indent(Some(style.left_indent() + shift), style.hanging_indent(), Some(right), None);
    }
    if let Some(lines) = paragraph.lines_before {
        word = word.line_spacing(LineSpacing::new().before(lines * LINE));
    }
    if paragraph.phrases.first().is_some_and(|phrase| opens_right_to_left(&phrase.text)) {
        word.property = word.property.bidi(true);
    }
    for phrase in &paragraph.phrases {
        word = match phrase.link.as_deref().and_then(|name| bookmarks.get(name)) {
            Some(&block) => {
                let link = Hyperlink::new(anchor(block), HyperlinkType::Anchor);
                word.add_hyperlink(link.add_run(run(phrase).underline("single")))
            }
            None => word.add_run(run(phrase)),
        };
    }
    word
}

fn run(phrase: &Phrase) -> docx_rs::Run {
    let mut run = docx_rs::Run::new();
    for part in phrase.text.split_inclusive(['\n', '\t']) {
        // docx-rs escapes markup, but passes on the characters that XML forbids, and Word then refuses the file.
        let is_forbidden = |letter| matches!(letter, '\0'..' ' | '\u{FFFE}' | '\u{FFFF}');
        run = run.add_text(part.trim_end_matches(['\n', '\t']).replace(is_forbidden, "\u{FFFD}"));
        if part.ends_with('\n') {
            run = run.add_break(BreakType::TextWrapping);
        } else if part.ends_with('\t') {
            run = run.add_tab();
        }
    }
    if phrase.typeface.italic {
        run = run.italic();
    }
    if phrase.typeface.bold {
        run = run.bold();
    }
    if phrase.typeface.underline {
        run = run.underline("single");
    }
    if let Some(colour) = phrase.colour {
        let Rgb([red, green, blue]) = colour;
        run = run.color(format!("{red:02X}{green:02X}{blue:02X}"));
        // A colour that was chosen for a dark screen is lost on paper.
        if colour.is_light() {
            run = run.shading(Shading::new().fill("333333"));
        }
    }
    run
}

//! Blocks in braces: finding their end, and the next statement after a faulty one.

use super::cursor::Cursor;
use crate::base::report::{Diagnostic, Span};

/// Moves on from a statement that began at `start` and turned out faulty at the cursor.
pub fn recover<'a>(cursor: &mut Cursor<'a>, mut start: Cursor<'a>) {
    skip_statement(&mut start);
    if start.rest().len() < cursor.rest().len() {
        *cursor = start;
    }
}

/// Passes the rest of the line and any block that opens on it, but not the `}` of the block around it.
/// It always passes something, so that a parser that calls it moves on.
fn skip_statement(cursor: &mut Cursor) {
    let mut depth = usize::from(cursor.bump() == Some('{'));
    while let Some(next) = cursor.peek() {
        match next {
            '\n' | '}' if depth == 0 => return,
            '{' => depth += 1,
            '}' => depth -= 1,
            '#' => {
                cursor.take_line();
                continue;
            }
            _ if cursor.eat("'{'") || cursor.eat("'}'") || cursor.eat("'#'") => continue,
            _ => {}
        }
        cursor.bump();
    }
}

pub fn never_closed(opening: Span) -> Diagnostic {
    Diagnostic::error("this `{` is never closed")
        .at(opening)
        .help("every `{` needs a `}` after the lines that it holds")
}

//! Takes what is in parentheses out of a line.

pub struct Separated {
    /// With single spaces.
    pub outside: String,
    /// The text of each outermost pair, or of one that is left open.
    pub inside: Vec<String>,
    pub is_closed: bool,
}

pub const OPENING: [char; 2] = ['(', '（'];
pub const CLOSING: [char; 2] = [')', '）'];

pub fn separate(text: &str) -> Separated {
    let mut outside = String::new();
    let mut inside: Vec<String> = Vec::new();
    let mut depth = 0usize;
    for letter in text.chars() {
        let was_inside = depth > 0;
        if OPENING.contains(&letter) {
            depth += 1;
        } else if CLOSING.contains(&letter) {
            depth = depth.saturating_sub(1);
        }
        match (was_inside, depth > 0, inside.last_mut()) {
            (true, true, Some(open)) => open.push(letter),
            (false, true, _) => inside.push(String::new()),
            (false, false, _) => outside.push(letter),
            (true, ..) => outside.push(' '),
        }
    }
    Separated { outside: outside.split_whitespace().collect::<Vec<_>>().join(" "), inside, is_closed: depth == 0 }
}

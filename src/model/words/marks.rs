//! Emphasis as people type it: `*italic*`, `**bold**` and `***both***`.
//!
//! Stars that do not pair up around whole words are text, so `2 * 3`, `2*3*4` and `f***` stay as they are.

use super::characters::Unspaced;
use super::emphasis::{EmphasisedText, Stress};

/// What a star follows in a curse such as `@#*!`.
const CURSE_SIGNS: &str = "@#$%&";

enum Token<'t> {
    Text(&'t str),
    Stars(Stars),
    EndOfPart,
}

#[derive(Default)]
struct Stars {
    /// Those that are text.
    unpaired: usize,
    /// The widths of the pairs that start here, and of those that end here: 1 is italic and 2 bold.
    opens: Vec<usize>,
    closes: Vec<usize>,
}

pub fn read(text: &str) -> EmphasisedText {
    read_parts(&[text]).remove(0)
}

/// Reads the parts that tags cut a line into. Emphasis may go on from one to the next.
pub fn read_parts(parts: &[&str]) -> Vec<EmphasisedText> {
    let mut read = Vec::new();
    let mut part = EmphasisedText::default();
    // How many pairs of each width are open.
    let mut open = [0_usize; 3];
    let stress = |open: [usize; 3]| Stress { italic: open[1] > 0, bold: open[2] > 0 };
    for token in tokens(parts) {
        match token {
            Token::Text(text) => part.push(text, stress(open)),
            Token::EndOfPart => read.push(std::mem::take(&mut part)),
            Token::Stars(stars) => {
                for width in stars.closes {
                    open[width] -= 1;
                }
                part.push(&"*".repeat(stars.unpaired), stress(open));
                for width in stars.opens {
                    open[width] += 1;
                }
            }
        }
    }
    read
}

/// The text with marks that [`read`] takes for its emphasis. `None` if there are none that do, as within a word.
pub fn written(text: &EmphasisedText) -> Option<String> {
    let text = text.one_line();
    let mut marked = String::new();
    for (part, stress) in text.parts() {
        let stars = "*".repeat(usize::from(stress.italic) + 2 * usize::from(stress.bold));
        marked.extend([&stars, &part.replace('*', "\\*"), &stars].map(String::as_str));
    }
    (read(&marked).one_line() == text).then_some(marked)
}

fn tokens<'t>(parts: &[&'t str]) -> Vec<Token<'t>> {
    let mut tokens = Vec::new();
    // The tokens whose unpaired stars may yet open a pair, the nearest last.
    let mut openers = Vec::new();
    for part in parts {
        let mut done = 0;
        while let Some(start) = part[done..].find('*').map(|found| done + found) {
            if part[..start].ends_with('\\') {
                tokens.extend([Token::Text(&part[done..start - 1]), Token::Text("*")]);
                done = start + 1;
                continue;
            }
            tokens.push(Token::Text(&part[done..start]));
            done = part.len() - part[start..].trim_start_matches('*').len();
            let before = part[..start].chars().next_back();
            let after = part[done..].chars().next();
            let mut stars = Stars { unpaired: done - start, ..Stars::default() };
            if stars.unpaired <= 3 {
                if is_edge(before, after) {
                    close(&mut stars, &mut openers, &mut tokens);
                }
                let in_a_curse = before.is_some_and(|sign| CURSE_SIGNS.contains(sign));
                if stars.unpaired > 0 && is_edge(after, before) && !in_a_curse {
                    openers.push(tokens.len());
                }
            }
            tokens.push(Token::Stars(stars));
        }
        tokens.extend([Token::Text(&part[done..]), Token::EndOfPart]);
    }
    tokens
}

/// Whether stars have words on their `inner` side, and do not stand within a word.
fn is_edge(inner: Option<char>, outer: Option<char>) -> bool {
    // Korean joins its particles to the word, so there emphasis ends within one.
    let is_spaced_letter = |c: char| c.is_alphanumeric() && Unspaced::of(c).is_none() && !matches!(c, '가'..='힣');
    inner.is_some_and(|c| !c.is_whitespace()) && !outer.is_some_and(is_spaced_letter)
}

/// Pairs all of `stars` with the nearest openers, or none of them: the three of `*the f*** is*` close nothing.
fn close(stars: &mut Stars, openers: &mut Vec<usize>, tokens: &mut [Token]) {
    let unpaired = |index: usize| if let Token::Stars(opener) = &tokens[index] { opener.unpaired } else { 0 };
    let widths = match (stars.unpaired, &openers[..]) {
        (3, [.., last]) if unpaired(*last) == 3 => vec![1, 2],
        (3, [.., outer, inner]) if unpaired(*outer) + unpaired(*inner) == 3 => vec![unpaired(*inner), unpaired(*outer)],
        (width @ ..3, [.., last]) if [width, 3].contains(&unpaired(*last)) => vec![width],
        _ => return,
    };
    for width in widths {
        let Some(Token::Stars(opener)) = openers.last().map(|&index| &mut tokens[index]) else { return };
        opener.unpaired -= width;
        opener.opens.push(width);
        stars.unpaired -= width;
        stars.closes.push(width);
        if opener.unpaired == 0 {
            openers.pop();
        }
    }
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::*;

    /// Italics as `/so/`, and bold as `<so>`.
    fn sketch(text: &EmphasisedText) -> String {
        let part = |(part, stress): (&str, Stress)| {
            let part = if stress.italic { format!("/{part}/") } else { part.to_owned() };
            if stress.bold { format!("<{part}>") } else { part }
        };
        text.parts().into_iter().map(part).collect()
    }

    #[test]
    fn stars_around_words_are_emphasis() {
        for (typed, shown) in [
            ("I did *not*.", "I did /not/."),
            ("**No**, ***never***!", "<No>, </never/>!"),
            ("*so **very** far*", "/so /</very/>/ far/"),
            ("**so *far***", "<so ></far/>"),
            ("***so* far**", "</so/>< far>"),
            ("\"*Why?*\" (*sigh*)", "\"/Why?/\" (/sigh/)"),
            ("*Ana*'s *100%*", "/Ana/'s /100%/"),
            ("*what the f*** is 2 * 3*", "/what the f*** is 2 * 3/"),
            ("我*不*去", "我/不/去"),
            ("*안*돼", "/안/돼"),
            (r"\*not\* *so*", "*not* /so/"),
        ] {
            assert_eq!(sketch(&read(typed)), shown);
        }
    }

    #[test]
    fn other_stars_stay_as_typed() {
        for typed in [
            "2 * 3 * 4",
            "2*3*4",
            "f*** this s***",
            "f**k this s**t",
            "*** and ****",
            "*unclosed",
            "terms apply* and these*",
            "**uneven*",
            "@#*! and $#*!",
            "*",
        ] {
            assert_eq!(read(typed), EmphasisedText::plain(typed));
        }
    }

    #[test]
    fn emphasis_goes_on_past_a_tag() {
        let parts: Vec<_> = read_parts(&["Oh *no,", "no* way"]).iter().map(sketch).collect();
        assert_eq!(parts, ["Oh /no,/", "/no/ way"]);
    }

    #[test]
    fn any_text_loses_only_its_marks_which_can_be_written_back() {
        let pieces = ["*", "*", "**", " ", " ", "a", "é", "不", ".", "\\"];
        let mut random = ChaCha8Rng::seed_from_u64(3);
        for _ in 0..3000 {
            let typed: String = (0..12).map(|_| pieces[random.next_u32() as usize % pieces.len()]).collect();
            let text = read(&typed);
            assert_eq!(text.text.replace(['*', '\\'], ""), typed.replace(['*', '\\'], ""));
        }
        let typed = r"I did *not* say **2 \* 3**.";
        assert_eq!(written(&read(typed)).as_deref(), Some(typed));
    }
}

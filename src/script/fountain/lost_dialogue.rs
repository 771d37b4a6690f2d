//! Points out action that was probably meant as dialogue, since it would be left out without a word.

use std::collections::HashSet;

use super::capitals::{is_capitals, key};
use super::parentheses::separate;
use crate::base::report::{Diagnostic, Report};
use crate::script::Options;
use crate::script::screenplay::{Element, Screenplay};

const CURE: &str = "write the name in capitals or after `@`, with an empty line above it and the words right under it";

pub fn point_out(screenplay: &Screenplay, options: &Options, report: &mut Report) {
    let mut speakers = HashSet::new();
    let mut action = Vec::new();
    for element in &screenplay.elements {
        match element {
            Element::Dialogue(dialogue) => drop(speakers.insert(key(&dialogue.name.text()))),
            Element::Action(lines) => action.push(lines),
            _ => {}
        }
    }
    if let Some(first) = action.first().filter(|_| speakers.is_empty() && !options.narrate_action) {
        let note = Diagnostic::note("the screenplay has no dialogue, and its action is not shown").at(first[0].at);
        report.add(note.help(format!("`--narrate-action` shows it. For dialogue, {CURE}")));
    }
    for (index, line) in action.into_iter().flat_map(|lines| lines.iter().enumerate()) {
        let name = separate(&line.text()).outside;
        let looks_like_a_name = (index == 0 || is_capitals(&name)) && !name.ends_with(['.', '!', '?']);
        if looks_like_a_name && speakers.contains(&key(&name)) {
            report.add(Diagnostic::note(format!("`{name}` is read as action here")).at(line.at).help(CURE));
        }
    }
}

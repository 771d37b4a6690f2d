//! Writes a program out as a play in the Shakespeare Programming Language.

use super::lines::{Lines, roman};
use super::play::{Heading, Play, Statement, Who};
use crate::base::report::Span;

pub fn write(play: &Play, lines: &Lines) -> String {
    let title = play.title.as_ref().map_or("A Comedy of Integers", |(title, _)| title);
    let mut text = format!("{}.\n\n", prose(title));
    for (variable, name) in play.variables.iter().zip(&lines.names) {
        let about = variable.description.clone().unwrap_or_else(|| format!("who plays {}", variable.name));
        text += &format!("{name}, {}.\n", prose(&about));
    }
    let mut act = 0;
    let mut speaker = None;
    for (step, sentence) in play.steps.iter().zip(&lines.sentences) {
        match &step.statement {
            Statement::Scene(index) => {
                let scene = &play.scenes[*index];
                if lines.acts.get(act).is_some_and(|next| next.start == *index) {
                    act += 1;
                    text += &format!("\n\nAct {}: {}.\n", roman(act), caption(&play.acts[scene.act]));
                }
                text += &format!(
                    "\nScene {}: {}.\n",
                    roman(index - lines.acts[act - 1].start + 1),
                    caption(&scene.heading)
                );
            }
            Statement::Enter(list) => text += &format!("\n[Enter {}]\n", company(list, lines)),
            Statement::Exit(list) if list.len() == 1 => text += &format!("\n[Exit {}]\n", company(list, lines)),
            Statement::Exit(list) => text += &format!("\n[Exeunt {}]\n", company(list, lines)),
            Statement::ExitAll => text += "\n[Exeunt]\n",
            // Held back, because a speaker with nothing to say is not valid.
            Statement::Speaker(who) => speaker = Some(lines.names[*who]),
            Statement::Line { .. } => {
                text.extend(speaker.take().map(|name| format!("\n{name}:\n")));
                text += &format!("    {}\n", sentence.text);
            }
        }
    }
    text
}

fn company(list: &[(Who, Span)], lines: &Lines) -> String {
    let names: Vec<_> = list.iter().map(|&(who, _)| lines.names[who]).collect();
    match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

fn caption(heading: &Heading) -> String {
    prose(heading.description.as_ref().unwrap_or(&heading.name))
}

/// A description ends at its first stop, and whatever came after that would be read as the play.
fn prose(text: &str) -> String {
    let clauses: Vec<_> = text.split(['.', '!', '?']).map(str::trim).filter(|clause| !clause.is_empty()).collect();
    clauses.join(", ")
}

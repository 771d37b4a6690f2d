//! Writes a program out as a play in the Shakespeare Programming Language.

use super::play::{Heading, Play, Statement};
use super::spl_text::{SplText, roman};
use super::term::VariableIndex;
use crate::base::report::Span;

pub fn write(play: &Play, spl: &SplText) -> String {
    let title = play.title.as_ref().map_or("A Comedy of Integers", |(title, _)| title);
    let mut text = format!("{}.\n\n", prose(title));
    for (variable, name) in play.variables.iter().zip(&spl.names) {
        let about = variable.description.clone().unwrap_or_else(|| format!("who plays {}", variable.name));
        text += &format!("{name}, {}.\n", prose(&about));
    }
    let mut act = 0;
    let mut speaker = None;
    for (step, sentence) in play.steps.iter().zip(&spl.sentences) {
        match &step.statement {
            Statement::Scene(index) => {
                let scene = &play.scenes[*index];
                if spl.acts.get(act).is_some_and(|next| next.start == *index) {
                    act += 1;
                    text += &format!("\n\nAct {}: {}.\n", roman(act), caption(&play.acts[scene.act]));
                }
                text +=
                    &format!("\nScene {}: {}.\n", roman(index - spl.acts[act - 1].start + 1), caption(&scene.heading));
            }
            Statement::Enter(list) => text += &format!("\n[Enter {}]\n", name_list(list, spl)),
            Statement::Exit(list) if list.len() == 1 => text += &format!("\n[Exit {}]\n", name_list(list, spl)),
            Statement::Exit(list) => text += &format!("\n[Exeunt {}]\n", name_list(list, spl)),
            Statement::ExitAll => text += "\n[Exeunt]\n",
            // Held back, because a speaker with nothing to say is not valid.
            Statement::Speaker(who) => speaker = Some(spl.names[*who]),
            Statement::Line { .. } => {
                if let Some(name) = speaker.take() {
                    text += &format!("\n{name}:\n");
                }
                text += &format!("    {}\n", sentence.text);
            }
        }
    }
    text
}

fn name_list(list: &[(VariableIndex, Span)], spl: &SplText) -> String {
    let names: Vec<_> = list.iter().map(|&(who, _)| spl.names[who]).collect();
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

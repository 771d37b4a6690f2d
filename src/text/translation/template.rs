//! Writes the template that a translator starts from.

use std::collections::HashMap;
use std::path::Path;

use super::texts::{ScriptText, TextKind};
use super::translator::Original;
use crate::base::report::Sources;
use crate::base::units::Frames;
use crate::model::locale::Locale;
use crate::model::timeline::Caption;
use crate::model::words::characters::one_line;
use crate::model::words::marks;

/// How a text is first shown.
struct Showing<'e> {
    frames: Frames,
    state: Option<&'e str>,
}

/// It holds no date, so the same script always gives the same file.
pub fn write(script: &Path, language: Option<&Locale>, original: &Original, sources: &Sources) -> String {
    let name = one_line(&script.file_stem().unwrap_or_default().to_string_lossy());
    let mut header = format!(
        "Project-Id-Version: {name}\nPO-Revision-Date: YEAR-MO-DA HO:MI+ZONE\nLast-Translator: \nLanguage-Team: \n\
         Language: \nMIME-Version: 1.0\nContent-Type: text/plain; charset=UTF-8\nContent-Transfer-Encoding: 8bit\n"
    );
    if let Some(language) = language {
        header += &format!("X-Source-Language: {language}\n");
    }
    let mut file = format!("msgid \"\"\nmsgstr {}\n", quoted(&header));

    let showings = showings(original);
    let folder = script.parent().unwrap_or(script);
    for (index, text) in original.texts.list.iter().enumerate() {
        file.push('\n');
        for comment in comments(text, showings.get(&index), original) {
            file += &format!("#. {}\n", one_line(&comment));
        }
        let path = sources.path(text.at.source);
        let path = one_line(&path.strip_prefix(folder).unwrap_or(path).to_string_lossy());
        // gettext sets a name that has spaces between these two marks.
        let path = if path.contains(' ') { format!("\u{2068}{path}\u{2069}") } else { path };
        file += &format!("#: {path}:{}\n", sources.line(text.at));
        file += &format!("msgctxt {}\nmsgid {}\nmsgstr \"\"\n", quoted(&text.context), quoted(&text.words.text));
    }
    file
}

fn comments(text: &ScriptText, showing: Option<&Showing>, original: &Original) -> Vec<String> {
    let mut comments = vec![match text.kind {
        TextKind::Line => format!("Speaker: {}", text.owner),
        TextKind::Card => "A title card".to_owned(),
        TextKind::Prompt => "The question of a menu".to_owned(),
        TextKind::Option => "An option of a menu".to_owned(),
    }];
    if let Some(Showing { frames, state }) = showing {
        comments.extend(state.map(|state| format!("State: {state}")));
        comments.push(format!("On screen: {:.1} s", original.timeline.fps.duration(*frames).as_secs_f64()));
    }
    if !text.words.emphasis.is_empty() {
        comments.extend(marks::written(&text.words).map(|marked| format!("Emphasis: {marked}")));
    }
    comments
}

/// By the index of each text.
fn showings<'e>(original: &Original<'e>) -> HashMap<usize, Showing<'e>> {
    let Original { timeline, texts, .. } = original;
    let mut showings = HashMap::new();
    let mut add = |index: Option<usize>, showing| {
        if let Some(index) = index {
            showings.entry(index).or_insert(showing);
        }
    };
    for line in original.lines {
        let frames = timeline.subtitles[line.pages.end - 1].end - timeline.subtitles[line.pages.start].start;
        add(texts.find(line.at, TextKind::Line, &line.text), Showing { frames, state: line.state.as_deref() });
    }
    for (shot, &at) in timeline.shots.iter().zip(original.causes) {
        let showing = || Showing { frames: shot.length(), state: None };
        for caption in &shot.captions {
            match caption {
                Caption::Card { text, .. } => add(texts.find(at, TextKind::Card, text), showing()),
                Caption::Menu { prompt, options, .. } => {
                    add(prompt.as_ref().and_then(|prompt| texts.find(at, TextKind::Prompt, prompt)), showing());
                    for option in options {
                        add(texts.find(at, TextKind::Option, option), showing());
                    }
                }
                Caption::Board { .. } => {}
            }
        }
    }
    showings
}

/// A text of several lines takes one line of the file for each.
fn quoted(text: &str) -> String {
    let quote = |line: &str| format!("\"{}\"", line.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n"));
    let lines: Vec<String> = text.split_inclusive('\n').map(quote).collect();
    match &lines[..] {
        [only] => only.clone(),
        _ => std::iter::once(quote("")).chain(lines).collect::<Vec<_>>().join("\n"),
    }
}

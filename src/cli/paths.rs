//! `foreigners paths`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::Outcome;
use super::console::{self, counted};
use super::options::Options;
use crate::base::report::{Diagnostic, Sources, Span};
use crate::script::{self, Ending, Route, Routes};

/// An unreached line is quoted up to this many characters.
const LONGEST_QUOTE: usize = 100;

/// List the routes through a story, and the lines that none of them reaches
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  foreigners paths story.fey\n  foreigners paths story.fui --limit 500 --set coins=3"
)]
pub struct Args {
    /// The story
    script: PathBuf,
    /// The most routes to list
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    limit: u32,
    /// Print the routes as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: Args) -> Outcome {
    let options = args.options.script.resolve()?;
    let mut report = args.options.script.report();
    let found = script::routes(&args.script, &options, args.limit as usize, &mut report);
    if report.has_errors() {
        return console::show(&report);
    }
    if !options.choose.is_empty() {
        report.add(Diagnostic::note("`paths` lists every route, whatever --choose says"));
    }
    for route in &found.routes {
        if let Ending::Fault(fault) = &route.ending {
            report.add(fault.clone());
        }
    }
    let outcome = console::show(&report);
    if args.json {
        console::print_json(&as_json(&found, &report.sources))?;
    } else {
        console::print(as_text(&found, &report.sources))?;
    }
    outcome
}

/// What `--choose` takes to play the route.
fn answers(route: &Route) -> String {
    route.choices.iter().map(|(number, _)| number.to_string()).collect::<Vec<_>>().join(",")
}

/// How a route ends, in a word, and where.
fn ending(route: &Route) -> (&'static str, Option<Span>) {
    match &route.ending {
        Ending::End(at) => ("ends", *at),
        Ending::Circle(at) => ("loops", Some(*at)),
        Ending::Fault(fault) => ("fails", fault.span),
    }
}

fn as_text(found: &Routes, sources: &Sources) -> String {
    let place = |at: Span| format!("{}:{}", sources.path(at.source).display(), sources.line(at));
    let count = counted(found.routes.len(), "route");
    let mut text =
        if found.complete { format!("{count}:\n") } else { format!("{count}, and there are more (see --limit):\n") };
    let width = found.routes.iter().map(|route| answers(route).len()).filter(|width| *width <= 40).max().unwrap_or(0);
    for route in &found.routes {
        let texts: Vec<_> = route.choices.iter().map(|(_, text)| text.replace(char::is_control, " ")).collect();
        let way = match answers(route) {
            answers if answers.is_empty() => "no choices".to_owned(),
            answers => format!("--choose {answers:width$}  {}", texts.join(" > ")),
        };
        let end = match ending(route) {
            ("loops", Some(at)) => format!("  (loops back to {})", place(at)),
            ("fails", Some(at)) => format!("  (fails at {})", place(at)),
            _ => String::new(),
        };
        text += &format!("  {way}{end}\n");
    }
    if found.unreached.is_empty() {
        return text + "\nEvery line is reached.\n";
    }
    text += &format!("\n{} that none of these reaches:\n", counted(found.unreached.len(), "line"));
    for &at in &found.unreached {
        let quote: String = sources.excerpt(at).0.trim().chars().take(LONGEST_QUOTE).collect();
        text += &format!("  {}  {}\n", place(at), quote.replace(char::is_control, " "));
    }
    text
}

fn as_json(found: &Routes, sources: &Sources) -> Value {
    let place = |at: Span| json!({ "file": sources.path(at.source).to_string_lossy(), "line": sources.line(at) });
    let route = |route: &Route| {
        let (outcome, at) = ending(route);
        let options: Vec<_> = route.choices.iter().map(|(_, text)| text).collect();
        json!({ "choose": answers(route), "options": options, "outcome": outcome, "at": at.map(place) })
    };
    json!({
        "complete": found.complete,
        "routes": found.routes.iter().map(route).collect::<Vec<_>>(),
        "unreached": found.unreached.iter().copied().map(place).collect::<Vec<_>>(),
    })
}

//! The parts of a scene heading: `INT.` or its like, the place, the time of day and the scene's number.

use super::parentheses::separate;
use super::shot;

/// A prefix stands before any that it starts with.
const PREFIXES: [&str; 12] = [
    "INT./EXT",
    "EXT./INT",
    "INT/EXT",
    "EXT/INT",
    "INT. / EXT",
    "EXT. / INT",
    "INT / EXT",
    "I/E",
    "E/I",
    "INT",
    "EXT",
    "EST",
];

/// The words that end a time of day.
const TIMES: &str = "day night morning afternoon evening dawn dusk sunrise sunset sundown twilight daybreak noon \
    midday midnight later earlier continuous continued same time hour am pm a.m p.m present flashback establishing \
    jour nuit matin soir tag nacht morgen abend día dia noche tarde noite giorno notte dag день ночь утро вечер";

/// Whether a heading such as `LATER`, `CLOSE ON ANA` or `ANA'S POV` goes on with the scene, in the same place.
pub fn stays_in_place(heading: &str) -> bool {
    after_prefix(heading).is_none() && (shot::read(&heading.to_uppercase()).is_some() || is_only_a_time(heading))
}

/// `NIGHT` and `TWO HOURS LATER` are, and `KITCHEN NIGHT` is not.
fn is_only_a_time(heading: &str) -> bool {
    let heading = heading.to_lowercase();
    let opens_a_time = ["later ", "next ", "that ", "the next "].iter().any(|word| heading.starts_with(word));
    let is_one_phrase = !heading.contains(' ') || heading.ends_with(" later") || opens_a_time;
    is_time(&heading) && is_one_phrase && !heading.contains(['-', '–', '—', ','])
}

/// What follows `INT.`, `EXT.` or their like, if the line starts with one.
pub fn after_prefix(line: &str) -> Option<&str> {
    PREFIXES.iter().find_map(|prefix| {
        let (start, rest) = line.split_at_checked(prefix.len())?;
        let is_prefix = start.eq_ignore_ascii_case(prefix) && rest.starts_with(['.', ' ', '\t']);
        is_prefix.then(|| rest.trim_start_matches(['.', ' ', '\t', '-', '–', '—']))
    })
}

/// The heading without a number such as `#12A#` at its end, and that number.
pub fn split_number(line: &str) -> (&str, Option<&str>) {
    let is_number =
        |number: &str| !number.is_empty() && number.chars().all(|c| c.is_alphanumeric() || "-.".contains(c));
    match line.strip_suffix('#').and_then(|rest| rest.rsplit_once('#')) {
        Some((heading, number)) if is_number(number) => (heading.trim_end(), Some(number)),
        _ => (line, None),
    }
}

/// Where a scene is.
pub struct Place {
    /// Without the time of day.
    pub name: String,
    /// What its folder may be called, the best first.
    pub folder_names: Vec<String>,
}

pub fn place(heading: &str) -> Place {
    let after_prefix = after_prefix(heading).filter(|rest| !rest.is_empty());
    let whole = after_prefix.unwrap_or(heading);
    let spaced = separate(whole).outside.replace(['–', '—'], " - ").replace("--", " - ");
    let parts = spaced.split(" -").flat_map(|part| part.split("- "));
    let mut parts: Vec<&str> = parts.map(str::trim).filter(|part| !part.is_empty()).collect();
    if parts.is_empty() {
        parts.push(whole);
    }
    let mut time_start = (1..parts.len()).find(|&index| is_time(parts[index])).unwrap_or(parts.len());
    // Some write `INT. KITCHEN. NIGHT.` or `INT. KITCHEN DAY`, with no dash.
    if after_prefix.is_some()
        && let [only] = parts[..]
        && let Some((place, time)) = split_time(only)
    {
        parts = vec![place, time];
        time_start = 1;
    }
    let place = &parts[..time_start];
    let with_time = (time_start..=parts.len()).rev().map(|end| &parts[..end]);
    let inner_rooms = (1..time_start).map(|start| &place[start..]);
    let outer_rooms = (1..time_start).rev().map(|end| &place[..end]);
    let shortened = with_time.chain(inner_rooms).chain(outer_rooms).map(|parts| parts.join(" - "));
    Place { name: place.join(" - "), folder_names: [whole.to_owned()].into_iter().chain(shortened).collect() }
}

/// `DAY`, `MOMENTS LATER` and `4:30 PM` are times, and `DAY ROOM` is not.
fn is_time(part: &str) -> bool {
    let last = part.trim_end_matches('.').rsplit([' ', '/']).next().unwrap_or_default().to_lowercase();
    let last = last.trim_start_matches(|c: char| c.is_ascii_digit() || c == ':');
    TIMES.split_whitespace().any(|time| time == last)
}

fn split_time(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_end_matches('.');
    let after_stop = text.rsplit_once(['.', ',']).filter(|(_, time)| is_time(time) && time.split(' ').count() <= 3);
    let is_day_or_night = |time: &str| time.eq_ignore_ascii_case("day") || time.eq_ignore_ascii_case("night");
    let split = after_stop.or_else(|| text.rsplit_once([' ', '-']).filter(|(_, time)| is_day_or_night(time)));
    split.filter(|(place, _)| !place.is_empty())
}

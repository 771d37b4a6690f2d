//! The values of options, read from text.

use std::io::{self, Read};
use std::path::Path;
use std::time::Duration;

use crate::base::report::Sources;
use crate::base::units::{Frames, parse_duration};
use crate::episode::Episode;

#[derive(Clone, Copy, Debug)]
pub enum Seed {
    Fixed(u64),
    Random,
}

pub fn seed(text: &str) -> Result<Seed, String> {
    match text.parse() {
        Ok(seed) => Ok(Seed::Fixed(seed)),
        Err(_) if text.eq_ignore_ascii_case("random") => Ok(Seed::Random),
        Err(_) => Err("write a whole number from 0 up, or `random`".to_owned()),
    }
}

pub fn assignment(text: &str) -> Result<(String, String), String> {
    use unicode_normalization::UnicodeNormalization;
    let pair = text.split_once('=').filter(|(name, _)| !name.trim().is_empty());
    let (name, value) = pair.ok_or("write a name, `=` and a value")?;
    Ok((name.trim().nfc().collect(), value.trim().nfc().collect()))
}

pub fn loudness(text: &str) -> Result<f64, String> {
    let number = text.to_lowercase().trim_end_matches("lufs").trim().replace('−', "-").parse().ok();
    number
        .filter(|lufs| (-40.0..=-10.0).contains(lufs))
        .ok_or("write a loudness in LUFS from -40 to -10, such as -23".to_owned())
}

/// `10GB` is decimal; `512MiB` and `512M` are binary; a bare number is bytes.
pub fn bytes(text: &str) -> Result<u64, String> {
    let lower = text.trim().to_lowercase();
    let (amount, unit) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(lower.len()));
    let power = unit.chars().next().and_then(|prefix| "kmgt".find(prefix)).map(|place| place as i32 + 1);
    let unit = match (power, unit.get(1..)) {
        (Some(power), Some("b")) => Some(1000f64.powi(power)),
        (Some(power), Some("" | "ib")) => Some(1024f64.powi(power)),
        _ => matches!(unit, "" | "b").then_some(1.0),
    };
    let amount = amount.trim().parse::<f64>().ok().filter(|amount| *amount >= 0.0);
    Ok((amount.zip(unit).map(|(amount, unit)| amount * unit).ok_or("write a size such as 512MiB or 10GB")?) as u64)
}

pub fn memory(text: &str) -> Result<u64, String> {
    Some(bytes(text)?)
        .filter(|&bytes| bytes >= 64_000_000)
        .ok_or("write at least 64MB, with its unit: 512MiB, 2GiB".to_owned())
}

pub fn time(text: &str) -> Result<Duration, String> {
    let zero = (text.trim() == "0").then_some(Duration::ZERO);
    zero.or_else(|| parse_duration(text)).ok_or("write a time with its unit, such as 3.5s, 500ms or 1:20".to_owned())
}

/// A place in an episode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Point {
    Line(u32),
    Time(Duration),
}

impl Point {
    /// The frame at this time, or the first of this line or of the next that has any. It may be past the end.
    pub fn start(self, episode: &Episode, sources: &Sources) -> Frames {
        let timeline = &episode.timeline;
        match self {
            Self::Time(time) => timeline.fps.frame_at(time),
            Self::Line(line) => {
                let shot = sources.script_lines(&episode.causes).position(|on| on >= line);
                shot.map_or(timeline.frames, |shot| timeline.shots[shot].start)
            }
        }
    }
}

pub fn point(text: &str) -> Result<Point, String> {
    let line = text.trim().parse().ok().filter(|&line| line > 0).map(Point::Line);
    line.or(time(text).ok().map(Point::Time))
        .ok_or("write a line's number, such as 12, or a time, such as 3.5s or 1:20".to_owned())
}

/// Reads a file or a pipe, but not an endless one.
pub fn read_input(path: &Path) -> io::Result<Vec<u8>> {
    const MOST: u64 = 16 << 20;
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(MOST + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MOST { Err(io::Error::other("it is over 16 MiB")) } else { Ok(bytes) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_decimal_or_binary_by_their_unit() {
        assert_eq!(
            ["10GB", "512 MiB", "1.5k", "7"].map(|text| bytes(text).unwrap()),
            [10_000_000_000, 512 << 20, 1536, 7]
        );
        assert!(["", "GB", "-1MB", "1 lot", "1é"].into_iter().all(|text| bytes(text).is_err()));
        assert!(memory("512").is_err());
    }

    #[test]
    fn a_bare_number_is_a_line() {
        assert_eq!(point("12"), Ok(Point::Line(12)));
        assert_eq!(point("12s"), Ok(Point::Time(Duration::from_secs(12))));
        assert!(point("1.5").is_err());
    }
}

//! Time, size and colour, as types that carry their unit.

use std::fmt;
use std::ops::{Add, AddAssign, Sub};
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// Samples a second, everywhere after decoding.
pub const SAMPLE_RATE: u32 = 48_000;

/// The longest side of any picture that is read or written, in pixels.
pub const MAX_SIDE: u32 = 16_384;

/// The longest episode.
pub const MAX_EPISODE: Duration = Duration::from_secs(12 * 3600);

macro_rules! count {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(pub u64);

        impl $name {
            pub fn is_zero(&self) -> bool {
                self.0 == 0
            }
        }

        impl Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0.saturating_add(other.0))
            }
        }

        impl AddAssign for $name {
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        /// Stops at zero.
        impl Sub for $name {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                Self(self.0.saturating_sub(other.0))
            }
        }
    };
}

count! {
    /// A position or a length in video frames.
    Frames
}
count! {
    /// A position or a length in 48 kHz sample frames.
    Samples
}

/// `value * times / per`, to the nearest whole number.
fn rescale(value: u128, times: u128, per: u128) -> u64 {
    u64::try_from((value * times + per / 2) / per).unwrap_or(u64::MAX)
}

const NANOS: u128 = 1_000_000_000;

impl Samples {
    pub const fn from_millis(millis: u64) -> Self {
        Self(millis * (SAMPLE_RATE as u64 / 1000))
    }

    pub fn from_duration(duration: Duration) -> Self {
        Self(rescale(duration.as_nanos(), SAMPLE_RATE.into(), NANOS))
    }

    pub fn duration(self) -> Duration {
        Duration::from_nanos(rescale(self.0.into(), NANOS, SAMPLE_RATE.into()))
    }
}

/// Gives a type the serde form of its `Display` and `FromStr`.
macro_rules! serde_as_text {
    ($name:ident) => {
        impl Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

/// A frame rate, as a reduced fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fps {
    numerator: u32,
    denominator: u32,
}

impl Fps {
    pub const THIRTY: Self = Self { numerator: 30, denominator: 1 };

    pub fn numerator(self) -> u32 {
        self.numerator
    }

    pub fn denominator(self) -> u32 {
        self.denominator
    }

    /// The nearest whole number of frames.
    pub fn frames(self, duration: Duration) -> Frames {
        Frames(rescale(duration.as_nanos(), self.numerator.into(), NANOS * u128::from(self.denominator)))
    }

    /// The frame that is on screen at `time`.
    pub fn frame_at(self, time: Duration) -> Frames {
        // A time printed to the millisecond must find the frame that it was printed from.
        let nanos = time.as_nanos() + 500_000;
        let frame = nanos * u128::from(self.numerator) / (NANOS * u128::from(self.denominator));
        Frames(u64::try_from(frame).unwrap_or(u64::MAX))
    }

    pub fn duration(self, frames: Frames) -> Duration {
        Duration::from_nanos(rescale(frames.0.into(), NANOS * u128::from(self.denominator), self.numerator.into()))
    }

    pub fn samples(self, frames: Frames) -> Samples {
        let per_frame = u128::from(SAMPLE_RATE) * u128::from(self.denominator);
        Samples(rescale(frames.0.into(), per_frame, self.numerator.into()))
    }
}

impl FromStr for Fps {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let wrong = || "write a rate from 1 to 240, as a whole number or a fraction: 30, 30000/1001".to_owned();
        let text = match text.trim() {
            "23.976" | "23.98" => "24000/1001",
            "29.97" => "30000/1001",
            "59.94" => "60000/1001",
            other => other,
        };
        let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
        let whole = |part: &str| part.trim().parse().ok().filter(|n| (1..=1_000_000u32).contains(n)).ok_or_else(wrong);
        let numerator = whole(numerator)?;
        let denominator = whole(denominator)?;
        if !(denominator..=240 * denominator).contains(&numerator) {
            return Err(wrong());
        }
        let mut common = numerator;
        let mut rest = denominator;
        while rest != 0 {
            (common, rest) = (rest, common % rest);
        }
        Ok(Self { numerator: numerator / common, denominator: denominator / common })
    }
}

impl fmt::Display for Fps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.numerator, self.denominator)
    }
}

serde_as_text!(Fps);

/// A picture's size in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    pub const FULL_HD: Self = Self::new(1920, 1080);

    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }

    pub fn area(self) -> usize {
        self.width as usize * self.height as usize
    }

    /// The size of a 4:2:0 chroma plane.
    pub fn halved(self) -> Self {
        Self::new(self.width.div_ceil(2), self.height.div_ceil(2))
    }
}

/// Reads an output size, which H.264 in 4:2:0 needs to be even.
impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let sides = text.trim().split_once(['x', 'X', '×']);
        let Some((Ok(width), Ok(height))) = sides.map(|(w, h)| (w.trim().parse::<u32>(), h.trim().parse::<u32>()))
        else {
            return Err("write a width and a height in pixels, such as 1920x1080".to_owned());
        };
        if width.min(height) < 16 || width.max(height) > MAX_SIDE {
            return Err(format!("each side must be from 16 to {MAX_SIDE} pixels"));
        }
        if width % 2 == 1 || height % 2 == 1 {
            return Err(format!("H.264 needs an even width and height; try {}x{}", width & !1, height & !1));
        }
        Ok(Self::new(width, height))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

serde_as_text!(Size);

/// An opaque sRGB colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rgb(pub [u8; 3]);

impl Rgb {
    pub const BLACK: Self = Self([0; 3]);
    pub const WHITE: Self = Self([255; 3]);

    /// Whether dark text reads better on this colour than light text.
    pub fn is_light(self) -> bool {
        self.luma() > 1_500_000
    }

    /// Whether text in this colour is lost against black.
    pub fn is_dark(self) -> bool {
        self.luma() < 500_000
    }

    /// From 0 to 2,550,000.
    fn luma(self) -> u32 {
        let [red, green, blue] = self.0.map(u32::from);
        2126 * red + 7152 * green + 722 * blue
    }
}

/// Reads `#rgb`, `#rrggbb` and the CSS colour names.
impl FromStr for Rgb {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let colour = csscolorparser::parse(text).map_err(|_| "write a colour as #rrggbb or by name, such as navy")?;
        let [red, green, blue, _] = colour.to_rgba8();
        Ok(Self([red, green, blue]))
    }
}

impl fmt::Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

serde_as_text!(Rgb);

/// `1:02.3`, or `1:01:02.3` from an hour up.
pub fn clock(time: Duration) -> String {
    let tenths = (time.as_millis() + 50) / 100;
    let hours = tenths / 36_000;
    let minutes = tenths / 600 % 60;
    let seconds = tenths / 10 % 60;
    let tenth = tenths % 10;
    match hours {
        0 => format!("{minutes}:{seconds:02}.{tenth}"),
        _ => format!("{hours}:{minutes:02}:{seconds:02}.{tenth}"),
    }
}

/// A number or a time as typed on a Chinese or Japanese keyboard, such as `１．５ｓ`, in plain characters.
pub fn narrowed(text: &str) -> String {
    let narrow = |letter: char| match letter {
        '！'..='～' => char::from(b'!' + (u32::from(letter) - u32::from('！')) as u8),
        '。' => '.',
        _ => letter,
    };
    text.chars().map(narrow).collect()
}

/// Reads a length of time as people write it: `2s`, `2 S`, `1,5s`, `500ms`, `2 min`, `1:30.5`.
/// A bare number is not a time.
pub fn parse_duration(text: &str) -> Option<Duration> {
    let text = narrowed(text.trim()).to_lowercase().replace(',', ".");
    let number = |part: &str| {
        let plain = part.chars().all(|c| c.is_ascii_digit() || c == '.');
        part.parse::<f64>().ok().filter(|_| plain)
    };
    let seconds = if text.contains(':') && text.split(':').count() <= 3 {
        text.split(':').try_fold(0.0, |total, part| Some(total * 60.0 + number(part)?))?
    } else {
        let (amount, unit) = text.split_at(text.find(char::is_alphabetic)?);
        let unit = match unit {
            "ms" | "msec" | "millisecond" | "milliseconds" => 0.001,
            "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
            "m" | "min" | "mins" | "minute" | "minutes" => 60.0,
            "h" | "hour" | "hours" => 3600.0,
            _ => return None,
        };
        number(amount.trim())? * unit
    };
    Duration::try_from_secs_f64(seconds).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_and_samples_round_to_the_nearest() {
        assert_eq!(Fps::THIRTY.frames(Duration::from_millis(1320)), Frames(40));
        let ntsc: Fps = "29.97".parse().unwrap();
        assert_eq!(ntsc.to_string(), "30000/1001");
        assert_eq!(ntsc.samples(Frames(5)), Samples(8008));
        assert_eq!(Fps::THIRTY.frame_at(Duration::from_millis(33)), Frames(1));
        assert_eq!(Fps::THIRTY.frame_at(Duration::from_millis(3520)), Frames(105));
    }

    #[test]
    fn impossible_rates_and_sizes_are_refused() {
        for rate in ["0", "30/0", "1000", "-30", "fast"] {
            assert!(rate.parse::<Fps>().is_err(), "{rate}");
        }
        assert!("641x360".parse::<Size>().unwrap_err().contains("640x360"));
        for size in ["0x0", "20000x1080", "1080p"] {
            assert!(size.parse::<Size>().is_err(), "{size}");
        }
    }

    #[test]
    fn durations_are_read_as_people_write_them() {
        for (text, millis) in [("2s", 2000), ("2 S", 2000), ("1,5s", 1500), ("500ms", 500), ("1:02.5", 62_500)] {
            assert_eq!(parse_duration(text), Some(Duration::from_millis(millis)), "{text}");
        }
        for text in ["2", "-1s", "s", "1e9s", "nans", "2 laps", ""] {
            assert_eq!(parse_duration(text), None, "{text}");
        }
    }
}

//! The few colours that stand for many, and the ordered dither that mixes two of them.

use std::collections::HashMap;

pub type Colour = [u8; 3];

/// One more index means "as before".
const MOST_COLOURS: usize = 255;

/// How much an error in red, in green and in blue shows.
const WEIGHTS: [i64; 3] = [3, 4, 2];

/// Bayer's pattern. It is fixed to the frame, so it does not crawl as error diffusion does.
const PATTERN: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
const PATTERN_CELLS: i64 = 16;

/// The most that two colours differ in any one channel.
pub fn difference(one: Colour, other: Colour) -> u8 {
    one[0].abs_diff(other[0]).max(one[1].abs_diff(other[1])).max(one[2].abs_diff(other[2]))
}

pub struct Palette {
    pub colours: Vec<Colour>,
    mixes: HashMap<Colour, Mix>,
}

/// Two of the palette's colours, and how many cells of the pattern get the second.
#[derive(Clone, Copy)]
struct Mix {
    nearest: u8,
    second: u8,
    cells: u8,
}

impl Palette {
    /// Splits the group of colours with the most error until there are enough groups, or until none spans more
    /// than `span` levels. There is at least one pixel.
    pub fn fit(mut pixels: Vec<Colour>, span: u8) -> Self {
        pixels.sort_unstable_by_key(|&[red, green, blue]| u32::from_be_bytes([0, red, green, blue]));
        let counted = pixels.chunk_by(|one, other| one == other).map(|same| (same[0], same.len() as i64));
        let mut groups = vec![Group::of(counted.collect())];
        while groups.len() < MOST_COLOURS {
            let wide = (0..groups.len()).filter(|&index| groups[index].span > span);
            let Some(worst) = wide.max_by_key(|&index| groups[index].errors.iter().sum::<i64>()) else { break };
            let halves = groups.swap_remove(worst).split();
            groups.extend(halves);
        }
        Self { colours: groups.iter().map(|group| group.mean).collect(), mixes: HashMap::new() }
    }

    /// The index that stands for a colour at this place in the frame.
    pub fn index(&mut self, colour: Colour, x: usize, y: usize) -> u8 {
        let mix = *self.mixes.entry(colour).or_insert_with(|| Mix::of(colour, &self.colours));
        if PATTERN[y % 4][x % 4] < mix.cells { mix.second } else { mix.nearest }
    }
}

impl Mix {
    fn of(colour: Colour, palette: &[Colour]) -> Self {
        let error = |index: &usize| square(offset(palette[*index], colour));
        let nearest = (0..palette.len()).min_by_key(error).unwrap_or_default();
        let mut best = Self { nearest: nearest as u8, second: nearest as u8, cells: 0 };
        // One level does not show as a band, and a pattern costs bytes.
        if difference(colour, palette[nearest]) <= 1 {
            return best;
        }
        let miss = offset(palette[nearest], colour);
        let mut least = square(miss) * PATTERN_CELLS.pow(2);
        for (second, &other) in palette.iter().enumerate() {
            let step = offset(palette[nearest], other);
            let towards = dot(miss, step);
            if towards <= 0 {
                continue;
            }
            let cells = PATTERN_CELLS * towards / square(step);
            let left = [0, 1, 2].map(|channel| PATTERN_CELLS * miss[channel] - cells * step[channel]);
            // The further apart the two colours are, the more the pattern itself shows.
            let grain = square(step) * cells * (PATTERN_CELLS - cells) / 8;
            if square(left) + grain < least {
                least = square(left) + grain;
                best = Self { second: second as u8, cells: cells as u8, ..best };
            }
        }
        best
    }
}

fn offset(from: Colour, to: Colour) -> [i64; 3] {
    [0, 1, 2].map(|channel| i64::from(to[channel]) - i64::from(from[channel]))
}

fn dot(one: [i64; 3], other: [i64; 3]) -> i64 {
    WEIGHTS[0] * one[0] * other[0] + WEIGHTS[1] * one[1] * other[1] + WEIGHTS[2] * one[2] * other[2]
}

fn square(offset: [i64; 3]) -> i64 {
    dot(offset, offset)
}

/// Colours that one entry of the palette stands for, each with its number of pixels.
struct Group {
    members: Vec<(Colour, i64)>,
    mean: Colour,
    /// For each channel, the weighted sum of squares about the mean.
    errors: [i64; 3],
    /// How far from the mean the furthest member is.
    span: u8,
}

impl Group {
    fn of(members: Vec<(Colour, i64)>) -> Self {
        let pixels: i64 = members.iter().map(|(_, count)| count).sum();
        let sum =
            |channel: usize| members.iter().map(|(colour, count)| i64::from(colour[channel]) * count).sum::<i64>();
        let mean = [0, 1, 2].map(|channel| ((sum(channel) + pixels / 2) / pixels) as u8);
        let mut errors = [0; 3];
        let mut span = 0;
        for &(colour, count) in &members {
            for (channel, off) in offset(mean, colour).into_iter().enumerate() {
                errors[channel] += WEIGHTS[channel] * off * off * count;
            }
            span = span.max(difference(mean, colour));
        }
        Self { members, mean, errors, span }
    }

    /// Cuts it at its mean, across the channel with the most error.
    fn split(self) -> [Self; 2] {
        let channel = (0..3).max_by_key(|&channel| self.errors[channel]).unwrap_or_default();
        let highest = self.members.iter().map(|(colour, _)| colour[channel]).max().unwrap_or_default();
        // The rounded mean may be the highest value, which would leave nothing above the cut.
        let cut = self.mean[channel].min(highest - 1);
        let (low, high) = self.members.into_iter().partition(|(colour, _)| colour[channel] <= cut);
        [Self::of(low), Self::of(high)]
    }
}

//! A location made up from its name: the words choose the kind of place, and the hash its colours.

use super::furniture::{hanging_plant, picture, plant, shelf, table, wall, window};
use super::landscape::{Daylight, cloud, hills, houses, moon, pine, sailing_boat, sky, sun, tree, water};
use super::lights::{garland, pendant, street_lamp, table_lamp, vignette};
use crate::assets::puppet::paint::{LAMPLIGHT, PaintCanvas, at, gradient, hex, oval, rect};
use crate::assets::puppet::random::SeededRandom;
use crate::model::asset::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Setting {
    Room,
    Town,
    Woods,
    Shore,
    Hills,
}

const SETTINGS: [(Setting, &str); 5] = [
    (Setting::Room, "room hall house home cabin office shop store cafe bar inn hut station library kitchen hotel"),
    (
        Setting::Town,
        "street town city square market road alley roof rooftop village plaza downtown outside ext exterior",
    ),
    (Setting::Woods, "forest wood park garden jungle grove orchard camp yard backyard clearing trail"),
    (Setting::Shore, "beach sea lake river harbour harbor dock pier shore coast island ocean bay pond bridge"),
    (Setting::Hills, "hill hilltop mountain field meadow valley farm cliff desert summit peak moor sky"),
];

const DAYLIGHTS: [(Daylight, &str); 5] = [
    (Daylight::DAY, "day noon sunny afternoon"),
    (Daylight::DAWN, "dawn morning sunrise"),
    (Daylight::SUNSET, "sunset evening"),
    (Daylight::DUSK, "dusk twilight"),
    (Daylight::NIGHT, "night midnight dark moonlit"),
];

/// The x of three places where a prop is not hidden by a character.
#[derive(Clone, Copy)]
struct PropPositions {
    /// Between the faces.
    middle: i32,
    near_edge: i32,
    far_edge: i32,
}

impl PropPositions {
    fn all(self) -> [i32; 3] {
        [self.middle, self.near_edge, self.far_edge]
    }
}

const PAPERS: [u32; 8] = [0x4f7f8c, 0x8c5f86, 0x5f8a6e, 0xb0714f, 0x5a68a3, 0xa85f66, 0x9c8a52, 0x6d5f9c];

/// What the last word of `name` that is in one of the lists stands for: a `forest-cabin` is a room.
fn meaning<T: Copy>(name: &str, lists: &[(T, &str)]) -> Option<T> {
    name.to_lowercase().rsplit(|letter: char| !letter.is_alphabetic()).find_map(|word| {
        let matches = |known: &str| known == word || Some(known) == word.strip_suffix('s');
        lists.iter().find(|(_, words)| words.split(' ').any(matches)).map(|entry| entry.0)
    })
}

pub fn paint(canvas: &mut PaintCanvas, name: &str, view: View) {
    let place = &mut SeededRandom::new("place", name);
    let details = &mut SeededRandom::new(view.name(), name);
    let daylight = meaning(name, &DAYLIGHTS).unwrap_or(place.one_of(&DAYLIGHTS).0);

    let spots = match view {
        View::Left => PropPositions { middle: 1170, near_edge: 150, far_edge: 1720 },
        View::Right => PropPositions { middle: 750, near_edge: 1770, far_edge: 200 },
        View::Wide => PropPositions { middle: 960, near_edge: 140, far_edge: 1780 },
    };
    match meaning(name, &SETTINGS).unwrap_or(Setting::Room) {
        Setting::Room => room(canvas, &daylight, view, spots, place, details),
        setting => outdoors(canvas, setting, &daylight, view, spots, details),
    }
    vignette(canvas, if daylight.dark { 0.45 } else { 0.3 });
}

fn room(
    canvas: &mut PaintCanvas,
    daylight: &Daylight,
    view: View,
    spots: PropPositions,
    place: &mut SeededRandom,
    random: &mut SeededRandom,
) {
    let paper = hex(place.one_of(&PAPERS));
    let accent = hex(place.one_of(&[0xe8a94e, 0xe8705f, 0xf3dcc0, 0x7cc4b2]));
    wall(canvas, 0, if view == View::Right { paper.shaded(0.2) } else { paper }, 790);
    canvas.glow(at(1920 - spots.middle, 480), 820, paper.lit(0.5).faint(0.35));
    for (feature, x) in (place.below(3) + view as usize..).zip(spots.all()) {
        match feature % 3 {
            0 => {
                window(canvas, at(x - 150, 210), 300, 480, |canvas| {
                    sky(canvas, daylight, 640, random);
                    cloud(canvas, at(x + 60, 380), 0.6, daylight);
                    houses(canvas, at(x - 170, 710), x + 150, 0.5, daylight, random);
                });
                plant(canvas, at(x + 90, 690), 0.34, accent);
            }
            1 => {
                for y in [400, 560, 720] {
                    shelf(canvas, at(x - 170, y), 340, random);
                }
                pendant(canvas, at(x, 170), 0.75, accent);
            }
            _ => {
                picture(canvas, at(x - 50, 420), 190, 240, random);
                picture(canvas, at(x + 120, 500), 110, 130, random);
                hanging_plant(canvas, at(x + 130, 170), random);
                table(canvas, at(x, 880), accent);
                table_lamp(canvas, at(x, 880), 1.1);
            }
        }
    }
    if place.chance(0.5) {
        garland(canvas, at(-60, -10), at(1980, -10), 80, 9, &[LAMPLIGHT]);
    }
}

fn outdoors(
    canvas: &mut PaintCanvas,
    setting: Setting,
    daylight: &Daylight,
    view: View,
    spots: PropPositions,
    random: &mut SeededRandom,
) {
    sky(canvas, daylight, 700, random);
    match (view, daylight.dark) {
        (View::Right, _) => {}
        (_, true) => moon(canvas, at(spots.middle, 210), 54),
        (_, false) => sun(canvas, at(spots.middle, 230)),
    }
    for x in spots.all() {
        cloud(canvas, at(x + 90, random.between(370, 450)), random.between(0.7, 1.2), daylight);
    }
    hills(canvas, 690, if setting == Setting::Hills { 300 } else { 130 }, daylight.land(0.0), random);
    match setting {
        Setting::Town => {
            houses(canvas, at(-20, 760), 1920, 0.5, daylight, random);
            houses(canvas, at(-60, 860), 1920, 0.9, daylight, random);
            let paving = hex(0xa8969c).mix(daylight.near, if daylight.dark { 0.65 } else { 0.1 });
            canvas.fill(&rect(0, 860, 1920, 220), gradient(860, 1080, &[paving, paving.shaded(0.6)]));
            for x in [spots.near_edge, spots.far_edge] {
                street_lamp(canvas, at(x, 960), 1.1);
            }
        }
        Setting::Shore => {
            water(canvas, 690, daylight, random);
            sailing_boat(canvas, at(spots.middle, 780), 0.8, daylight);
            let sand = hex(0xf0d3a0).mix(daylight.near, if daylight.dark { 0.65 } else { 0.1 });
            canvas.fill(&oval(at(spots.near_edge, 1120), 1900, 250), gradient(870, 1080, &[sand, sand.shaded(0.5)]));
            tree(canvas, at(spots.near_edge, 960), 1.3, daylight.land(0.9));
        }
        _ => {
            let wooded = setting == Setting::Woods;
            for (base, nearness) in [(770, 0.35), (880, 0.7)] {
                hills(canvas, base, 110, daylight.land(nearness), random);
                for _ in 0..if wooded { 22 } else { 4 } {
                    let foot = at(random.between(0, 1920), base);
                    pine(canvas, foot, random.between(0.7, 1.2) * (0.5 + nearness), daylight.land(nearness + 0.15));
                }
            }
            hills(canvas, 1000, 90, daylight.land(1.0), random);
            tree(canvas, at(spots.near_edge, 1020), random.between(1.4, 1.8), daylight.land(0.9));
            if wooded {
                tree(canvas, at(spots.far_edge, 1020), random.between(1.4, 1.8), daylight.land(0.9));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_known_word_of_a_name_says_what_kind_of_place_it_is() {
        assert_eq!(meaning("Dark_Woods", &SETTINGS), Some(Setting::Woods));
        assert_eq!(meaning("forest-cabin", &SETTINGS), Some(Setting::Room));
        assert_eq!(meaning("hotel-roof-2", &SETTINGS), Some(Setting::Town));
        assert_eq!(meaning("research-lab", &SETTINGS), None);
    }
}

//! A location made up from its name: the words choose the kind of place, and the hash its colours.

use super::furniture::{hanging_plant, picture, plant, shelf, table, wall, window};
use super::landscape::{Hour, cloud, hills, houses, moon, pine, sailing_boat, sky, sun, tree, water};
use super::lights::{garland, pendant, street_lamp, table_lamp, vignette};
use crate::assets::puppet::dice::Dice;
use crate::assets::puppet::paint::{LAMPLIGHT, Sheet, at, fall, hex, oval, rect};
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

const HOURS: [(Hour, &str); 5] = [
    (Hour::DAY, "day noon sunny afternoon"),
    (Hour::DAWN, "dawn morning sunrise"),
    (Hour::SUNSET, "sunset evening"),
    (Hour::DUSK, "dusk twilight"),
    (Hour::NIGHT, "night midnight dark moonlit"),
];

const PAPERS: [u32; 8] = [0x4f7f8c, 0x8c5f86, 0x5f8a6e, 0xb0714f, 0x5a68a3, 0xa85f66, 0x9c8a52, 0x6d5f9c];

/// What the last word of `name` that is in one of the lists stands for: a `forest-cabin` is a room.
fn meaning<T: Copy>(name: &str, lists: &[(T, &str)]) -> Option<T> {
    name.to_lowercase().rsplit(|letter: char| !letter.is_alphabetic()).find_map(|word| {
        let matches = |known: &str| known == word || Some(known) == word.strip_suffix('s');
        lists.iter().find(|(_, words)| words.split(' ').any(matches)).map(|entry| entry.0)
    })
}

pub fn paint(sheet: &mut Sheet, name: &str, view: View) {
    let place = &mut Dice::new("place", name);
    let details = &mut Dice::new(view.name(), name);
    let hour = meaning(name, &HOURS).unwrap_or(place.one_of(&HOURS).0);
    // The x of what stands between the faces, then at the near and the far edge.
    let spots = match view {
        View::Left => [1170, 150, 1720],
        View::Right => [750, 1770, 200],
        View::Wide => [960, 140, 1780],
    };
    match meaning(name, &SETTINGS).unwrap_or(Setting::Room) {
        Setting::Room => room(sheet, &hour, view, spots, place, details),
        setting => outdoors(sheet, setting, &hour, view, spots, details),
    }
    vignette(sheet, if hour.dark { 0.45 } else { 0.3 });
}

fn room(sheet: &mut Sheet, hour: &Hour, view: View, spots: [i32; 3], place: &mut Dice, dice: &mut Dice) {
    let paper = hex(place.one_of(&PAPERS));
    let accent = hex(place.one_of(&[0xe8a94e, 0xe8705f, 0xf3dcc0, 0x7cc4b2]));
    wall(sheet, 0, if view == View::Right { paper.shaded(0.2) } else { paper }, 790);
    sheet.glow(at(1920 - spots[0], 480), 820, paper.lit(0.5).faint(0.35));
    for (feature, x) in (place.below(3) + view as usize..).zip(spots) {
        match feature % 3 {
            0 => {
                window(sheet, at(x - 150, 210), 300, 480, |sheet| {
                    sky(sheet, hour, 640, dice);
                    cloud(sheet, at(x + 60, 380), 0.6, hour);
                    houses(sheet, at(x - 170, 710), x + 150, 0.5, hour, dice);
                });
                plant(sheet, at(x + 90, 690), 0.34, accent);
            }
            1 => {
                [400, 560, 720].into_iter().for_each(|y| shelf(sheet, at(x - 170, y), 340, dice));
                pendant(sheet, at(x, 170), 0.75, accent);
            }
            _ => {
                picture(sheet, at(x - 50, 420), 190, 240, dice);
                picture(sheet, at(x + 120, 500), 110, 130, dice);
                hanging_plant(sheet, at(x + 130, 170), dice);
                table(sheet, at(x, 880), accent);
                table_lamp(sheet, at(x, 880), 1.1);
            }
        }
    }
    if place.chance(0.5) {
        garland(sheet, at(-60, -10), at(1980, -10), 80, 9, &[LAMPLIGHT]);
    }
}

fn outdoors(sheet: &mut Sheet, setting: Setting, hour: &Hour, view: View, spots: [i32; 3], dice: &mut Dice) {
    sky(sheet, hour, 700, dice);
    match (view, hour.dark) {
        (View::Right, _) => {}
        (_, true) => moon(sheet, at(spots[0], 210), 54),
        (_, false) => sun(sheet, at(spots[0], 230)),
    }
    spots.into_iter().for_each(|x| cloud(sheet, at(x + 90, dice.between(370, 450)), dice.between(0.7, 1.2), hour));
    hills(sheet, 690, if setting == Setting::Hills { 300 } else { 130 }, hour.land(0.0), dice);
    match setting {
        Setting::Town => {
            houses(sheet, at(-20, 760), 1920, 0.5, hour, dice);
            houses(sheet, at(-60, 860), 1920, 0.9, hour, dice);
            let paving = hex(0xa8969c).mix(hour.near, if hour.dark { 0.65 } else { 0.1 });
            sheet.fill(&rect(0, 860, 1920, 220), fall(860, 1080, &[paving, paving.shaded(0.6)]));
            spots[1..].iter().for_each(|&x| street_lamp(sheet, at(x, 960), 1.1));
        }
        Setting::Shore => {
            water(sheet, 690, hour, dice);
            sailing_boat(sheet, at(spots[0], 780), 0.8, hour);
            let sand = hex(0xf0d3a0).mix(hour.near, if hour.dark { 0.65 } else { 0.1 });
            sheet.fill(&oval(at(spots[1], 1120), 1900, 250), fall(870, 1080, &[sand, sand.shaded(0.5)]));
            tree(sheet, at(spots[1], 960), 1.3, hour.land(0.9));
        }
        _ => {
            let wooded = setting == Setting::Woods;
            for (base, nearness) in [(770, 0.35), (880, 0.7)] {
                hills(sheet, base, 110, hour.land(nearness), dice);
                for _ in 0..if wooded { 22 } else { 4 } {
                    let foot = at(dice.between(0, 1920), base);
                    pine(sheet, foot, dice.between(0.7, 1.2) * (0.5 + nearness), hour.land(nearness + 0.15));
                }
            }
            hills(sheet, 1000, 90, hour.land(1.0), dice);
            let trees = &spots[1..if wooded { 3 } else { 2 }];
            trees.iter().for_each(|&x| tree(sheet, at(x, 1020), dice.between(1.4, 1.8), hour.land(0.9)));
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

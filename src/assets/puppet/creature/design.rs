//! What a character looks like: two designs for the demo cast, and one for every other name.

use crate::assets::puppet::paint::{CREAM, Point, Tint, at, hex};
use crate::assets::puppet::random::SeededRandom;

#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    pub fur: Tint,
    pub hair: Tint,
    pub cloth: Tint,
    /// The scarf or the collar.
    pub trim: Tint,
    /// Half the head's width and height.
    pub head: Point,
    /// Half the width of the waist.
    pub girth: f32,
    pub ears: Ears,
    pub crown: Crown,
    pub top: Top,
    pub scarf: bool,
    pub glasses: bool,
    pub freckles: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ears {
    /// Where they grow, in degrees from the top of the head.
    pub root: f32,
    /// Where they point at rest, in degrees from straight up.
    pub lean: f32,
    pub length: f32,
    pub width: f32,
    /// From 0 for a pointed tip to 1 for a round one.
    pub roundness: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Crown {
    /// Curls between two small horns.
    Horns,
    Feelers,
    Quiff,
    Curls,
    Sprout,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Top {
    Stripes,
    Cardigan,
    Zigzag,
    Spots,
}

const LEAF: Ears = Ears { root: 66.0, lean: 72.0, length: 190.0, width: 58.0, roundness: 0.25 };
const TALL: Ears = Ears { root: 44.0, lean: 30.0, length: 200.0, width: 68.0, roundness: 0.1 };
const ROUND: Ears = Ears { root: 46.0, lean: 42.0, length: 125.0, width: 62.0, roundness: 1.0 };
const DISH: Ears = Ears { root: 54.0, lean: 52.0, length: 185.0, width: 92.0, roundness: 1.0 };
const LONG: Ears = Ears { root: 28.0, lean: 15.0, length: 225.0, width: 48.0, roundness: 0.7 };
const POINTED: Ears = Ears { root: 42.0, lean: 30.0, length: 150.0, width: 70.0, roundness: 0.0 };
const FLOPPY: Ears = Ears { root: 62.0, lean: 138.0, length: 235.0, width: 60.0, roundness: 0.9 };

/// Fur, hair, cloth and trim that go together. Neighbours in the list differ most.
const PALETTES: [[u32; 4]; 13] = [
    [0xf7cd5e, 0xa8562f, 0x2f8f9d, 0xf2695c],
    [0x7fd1c0, 0x27606e, 0xe8665a, 0xffe3a3],
    [0xf6a5b8, 0x8a3563, 0x4a55a8, 0xffd166],
    [0xa9744f, 0x4d2b25, 0xf3c14b, 0x3f8f8a],
    [0x7db9ee, 0x2f4488, 0xf08a4b, 0xfff0d6],
    [0xf3e6d3, 0xb8794f, 0x8e4a9e, 0x6fd0b8],
    [0xa9cf6b, 0x3f6b45, 0x5b4a8f, 0xffb067],
    [0xee7f5b, 0x7a2f35, 0x3c6f8f, 0xfbe3b0],
    [0xbf9be6, 0x54357f, 0x3fa68a, 0xffd9e0],
    [0x8e99ad, 0x39405c, 0xd9527a, 0xffe8b8],
    [0xe0b184, 0x6b3b3b, 0x6f9a52, 0xfff0d6],
    [0x4fa8b5, 0x243f63, 0xf2b8a2, 0x8a3563],
    [0xd9749b, 0x5c2650, 0x9ccfe0, 0x3a4a8c],
];

impl Design {
    pub fn of(name: &str) -> Self {
        match name {
            "mario" => Self {
                fur: hex(0xf8b277),
                hair: hex(0x7c3a46),
                cloth: hex(0x35508f),
                trim: hex(0xffcb4d),
                head: at(212, 182),
                girth: 192.0,
                ears: LEAF,
                crown: Crown::Horns,
                top: Top::Stripes,
                scarf: true,
                glasses: false,
                freckles: true,
            },
            "luigi" => Self {
                fur: hex(0xa5b8f2),
                hair: hex(0x46468f),
                cloth: hex(0xe9a63f),
                trim: hex(0x74407c),
                head: at(196, 190),
                girth: 168.0,
                ears: FLOPPY,
                crown: Crown::Feelers,
                top: Top::Cardigan,
                scarf: false,
                glasses: true,
                freckles: false,
            },
            _ => Self::stand_in(name),
        }
    }

    fn stand_in(name: &str) -> Self {
        let mut random = SeededRandom::new("design", name);
        // Numbered actors count through the lists, so that no two of a cast share a colour or ears.
        let number = name.parse::<u16>().map_or_else(|_| random.below(1 << 20), usize::from);
        let [fur, hair, mut cloth, mut trim] = PALETTES[number % PALETTES.len()].map(hex);
        if name.parse::<u16>().is_err() && random.chance(0.4) {
            (cloth, trim) = (trim.mix(cloth, 0.1), cloth.mix(CREAM, 0.05));
        }
        let breadth = random.between(-1, 1);
        Self {
            fur,
            hair,
            cloth,
            trim,
            head: at(200.0 + 14.0 * breadth, 182.0 - 8.0 * breadth),
            girth: random.between(160, 196),
            ears: [POINTED, LONG, DISH, ROUND, FLOPPY, TALL, LEAF][number % 7],
            crown: [Crown::Quiff, Crown::Curls, Crown::Sprout, Crown::Horns, Crown::Feelers][number % 5],
            top: [Top::Zigzag, Top::Stripes, Top::Spots, Top::Cardigan][number % 4],
            scarf: random.chance(0.4),
            glasses: random.chance(0.25),
            freckles: random.chance(0.4),
        }
    }

    /// Near the cloth in tone, because white subtitles lie across the chest.
    pub fn stripe(&self) -> Tint {
        if self.cloth.rgb[1] < 128.0 { self.cloth.bright(0.85).lit(0.12) } else { self.cloth.shaded(0.5) }
    }

    /// The lighter fur of the muzzle.
    pub fn pale(&self) -> Tint {
        self.fur.mix(hex(0xfff1ec), 0.8)
    }
}

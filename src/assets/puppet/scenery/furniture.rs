//! What stands and hangs in a room.

use super::lights::bulb;
use crate::assets::puppet::dice::Dice;
use crate::assets::puppet::paint::{
    CREAM, LAMPLIGHT, PLUM, Point, Px, Shape, Sheet, Tint, arch, at, disc, fall, hex, line, oval, polygon, put, rect,
    slab, vase,
};

pub const WOOD: Tint = hex(0x9a5b3f);
const LEAF: Tint = hex(0x3f9470);
const CROCKERY: [Tint; 6] = [hex(0xf2b857), hex(0xe87a68), hex(0xf6e3c5), hex(0x7cc4b2), hex(0xb784c4), hex(0x6f9bd8)];

/// Striped paper from `left` to the right edge, over panelling that starts at the height `rail`.
pub fn wall(sheet: &mut Sheet, left: i32, paper: Tint, rail: i32) {
    sheet.fill(&rect(left, 0, 1920, rail), fall(0, rail, &[paper.shaded(0.5), paper, paper.lit(0.04)]));
    let stripes = (left..1920).step_by(96).map(|x| rect(x + 24, 0, 48, rail));
    sheet.fill(&stripes.collect(), CREAM.faint(0.035));
    let panel = WOOD.mix(paper, 0.3).shaded(0.55);
    sheet.fill(&rect(left, rail, 1920, 1080), fall(rail, 1080, &[panel, panel.shaded(0.6)]));
    let insets: Shape = (left..1920).step_by(192).map(|x| slab(x + 22, rail + 52, 148, 400, 10)).collect();
    sheet.fill(&insets, PLUM.faint(0.2));
    sheet.fill(&insets.stroke(3), LAMPLIGHT.faint(0.12));
    plank(sheet, left - 10, rail, 1960, 20);
}

/// A board with a lit upper edge, and its shadow.
pub fn plank(sheet: &mut Sheet, x: impl Px, y: impl Px, width: impl Px, height: impl Px) {
    sheet.haze(&rect(x, y.px() + 16.0, width, height), 12, PLUM.faint(0.42));
    sheet.fill(&slab(x, y, width, height, 6), WOOD);
    sheet.fill(&slab(x, y, width, height.px() * 0.32, 6), WOOD.mix(LAMPLIGHT, 0.55));
}

/// A shelf of jars, bottles, books and cups.
pub fn shelf(sheet: &mut Sheet, left: Point, width: impl Px, dice: &mut Dice) {
    let mut x = left.x + 22.0;
    let mut kind = dice.below(5);
    while x < left.x + width.px() - 84.0 {
        kind += 1 + dice.below(2);
        sheet.part(put(at(x, left.y)), |sheet| x += ornament(sheet, kind % 5, dice) + dice.between(12, 24));
    }
    plank(sheet, left.x, left.y, width, 16);
}

/// Paints one thing to the right of the origin, and returns its width.
fn ornament(sheet: &mut Sheet, kind: usize, dice: &mut Dice) -> f32 {
    let tint = dice.one_of(&CROCKERY);
    let height = dice.between(70, 104);
    let glaze = fall(-height, 0, &[tint, tint.shaded(0.45)]);
    match kind {
        0 => {
            sheet.fill(&slab(0, -height, 58, height, 12), glaze);
            sheet.fill(&slab(6, -height - 11.0, 46, 13, 4), WOOD.lit(0.25));
            sheet.fill(&slab(12, -height * 0.62, 34, 26, 5), CREAM.faint(0.85));
            58.0
        }
        1 => {
            sheet.fill(&(slab(0, -height, 38, height, 15) + slab(12, -height - 34.0, 14, 50, 4)), glaze);
            sheet.fill(&slab(25, 12.0 - height, 6, 34, 3), CREAM.faint(0.75));
            38.0
        }
        2 => {
            for x in [0, 23, 46] {
                let tint = dice.one_of(&CROCKERY).shaded(0.3);
                let height = dice.between(80, 116);
                sheet.fill(&slab(x, -height, 21, height, 3), tint);
                sheet.fill(&rect(x, 14.0 - height, 21, 7), CREAM.faint(0.6));
            }
            67.0
        }
        3 => {
            cup(sheet, at(27, 0), tint);
            cup(sheet, at(27, -36), dice.one_of(&CROCKERY));
            64.0
        }
        _ => {
            plant(sheet, at(34, 0), 0.27, tint);
            68.0
        }
    }
}

pub fn cup(sheet: &mut Sheet, foot: Point, tint: Tint) {
    sheet.part(put(foot), |sheet| {
        let bowl = vase(&[at(0, -38), at(27, -38), at(27, -38), at(22, -10), at(11, 0), at(0, 0)]);
        sheet.fill(&(bowl + disc(at(27, -22), 9).stroke(6)), fall(-38, 0, &[tint, tint.shaded(0.35)]));
    });
}

pub fn steam(sheet: &mut Sheet, from: Point) {
    let curl = [at(0, 0), at(-9, -22), at(8, -48), at(-4, -76)].map(|point| from + point);
    sheet.haze(&line(&curl, 9), 4, fall(from.y - 84.0, from.y, &[CREAM.faint(0.0), CREAM.faint(0.6)]));
}

fn leaf(length: f32) -> Shape {
    vase(&[at(0, 0), at(length * 0.25, -length * 0.42), at(0, -length), at(0, -length)])
}

/// A potted plant, about 440 high at scale 1.
pub fn plant(sheet: &mut Sheet, foot: Point, scale: impl Px, pot: Tint) {
    sheet.part(put(foot).scaled(scale), |sheet| {
        let stems = [(-48, 80), (46, 90), (-16, 190), (22, 170), (-30, 120), (4, 110), (34, 50), (-22, 30)];
        for (index, (lean, stem)) in stems.into_iter().enumerate() {
            let root = at(0, -110);
            let green = LEAF.shaded(0.7 - index as f32 * 0.1);
            let tip = root + Point::towards(lean as f32 * 0.8) * stem as f32;
            sheet.fill(&line(&[root, tip], 7), green.shaded(0.3));
            sheet.part(put(tip).turned(lean as f32 * 1.3), |sheet| {
                sheet.fill(&leaf(160.0), fall(-160, 0, &[green.mix(hex(0xc8e07a), 0.3), green]));
                sheet.fill(&line(&[at(0, 0), at(0, -120)], 4), CREAM.faint(0.2));
            });
        }
        let body = polygon(&[at(-66, -110), at(66, -110), at(48, 0), at(-48, 0)]);
        sheet.fill(&body, fall(-110, 0, &[pot.shaded(0.2), pot.shaded(0.6)]));
        sheet.fill(&slab(-76, -128, 152, 28, 8), pot);
    });
}

/// A basket on cords, with trailing stems.
pub fn hanging_plant(sheet: &mut Sheet, rim: Point, dice: &mut Dice) {
    sheet.part(put(rim), |sheet| {
        sheet.fill(&[-54, 54].into_iter().map(|x| line(&[at(x, 0), at(0, -190), at(0, -900)], 3)).collect(), PLUM);
        sheet.fill(&vase(&[at(0, 0), at(60, 0), at(60, 0), at(44, 48), at(0, 62)]), hex(0xe9c08f).shaded(0.25));
        for x in [-66, -40, -12, 20, 46, 68] {
            for step in 0..if x * x > 1000 { 4 + dice.below(5) } else { 2 } {
                let place = at(x as f32 + dice.between(-6, 6), step as f32 * 27.0 - 8.0);
                let lean = if step == 0 { x as f32 } else { 180.0 + (step % 2) as f32 * 80.0 - 40.0 };
                let green = LEAF.mix(hex(0x9fd07a), dice.between(0, 0.5)).shaded(dice.between(0, 0.4));
                sheet.fill(&leaf(48.0).placed(put(place).turned(lean)), green);
            }
        }
    });
}

/// A framed print of hills under a sun.
pub fn picture(sheet: &mut Sheet, centre: Point, width: i32, height: i32, dice: &mut Dice) {
    let inset = |margin: i32| slab(margin - width / 2, margin - height / 2, width - 2 * margin, height - 2 * margin, 4);
    let first = dice.below(CROCKERY.len());
    let [sky, far, near] = [0, 3, 4].map(|step| CROCKERY[(first + step) % CROCKERY.len()]);
    sheet.part(put(centre), |sheet| {
        sheet.haze(&inset(0).placed(put(at(-4, 10))), 10, PLUM.faint(0.4));
        sheet.fill(&inset(0), hex(0xd9a055));
        sheet.fill(&inset(9), CREAM.shaded(0.15));
        sheet.within(&inset(20), |sheet| {
            sheet.fill(&inset(0), sky);
            sheet.fill(&disc(at(width as f32 * dice.between(-0.15, 0.15), -height / 8), width / 8), CREAM);
            sheet.fill(&oval(at(-width / 4, height / 3), width / 2, height / 3), far.shaded(0.3));
            sheet.fill(&oval(at(width / 4, height / 2), width / 2, height / 3), near.shaded(0.7));
        });
    });
}

/// An arched window with its top left corner at `corner`. `view` paints the whole sheet, seen through it.
pub fn window(sheet: &mut Sheet, corner: Point, width: i32, height: i32, view: impl FnOnce(&mut Sheet)) {
    let Point { x, y } = corner;
    let frame = hex(0xf0d3ae).shaded(0.2);
    let middle = x + width as f32 / 2.0;
    sheet.haze(&arch(x - 26.0, y - 16.0, width + 48, height + 30), 16, PLUM.faint(0.4));
    sheet.fill(&arch(x - 18.0, y - 18.0, width + 36, height + 24), frame);
    sheet.within(&arch(x, y, width, height), |sheet| {
        view(sheet);
        let spring = y + width as f32 / 2.0;
        let transoms = rect(x, spring, width, 10) + rect(x, (spring + y + height as f32) / 2.0, width, 8);
        sheet.fill(&(rect(middle - 5.0, y, 10, height) + transoms), frame.shaded(0.25));
    });
    plank(sheet, x - 38.0, y + height as f32, width + 76, 20);
}

/// A round table with a cloth, whose top is at `top`.
pub fn table(sheet: &mut Sheet, top: Point, cloth: Tint) {
    sheet.part(put(top), |sheet| {
        let skirt = polygon(&[at(-210, 0), at(210, 0), at(236, 400), at(-236, 400)]);
        sheet.fill(&skirt, fall(0, 300, &[cloth.shaded(0.35), cloth.shaded(1.0).mix(PLUM, 0.4)]));
        let fold = |x: i32| polygon(&[at(x, 30), at(x * 11 / 10 + 16, 400), at(x * 11 / 10 - 16, 400)]);
        sheet.fill(&[-160, -70, 40, 140].into_iter().map(fold).collect(), PLUM.faint(0.18));
        sheet.fill(&oval(at(0, 0), 211, 34), cloth);
    });
}

pub fn candle(sheet: &mut Sheet, foot: Point) {
    sheet.fill(&slab(foot.x - 13.0, foot.y - 40.0, 26, 42, 6), CREAM);
    sheet.glow(foot - at(0, 54), 190, LAMPLIGHT.faint(0.4));
    bulb(sheet, foot - at(0, 54), 10, LAMPLIGHT);
}

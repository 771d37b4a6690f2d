//! What stands and hangs in a room.

use super::lights::bulb;
use crate::assets::puppet::paint::{
    CREAM, LAMPLIGHT, PLUM, PaintCanvas, Point, Px, Shape, Tint, arch, at, disc, gradient, hex, line, mirrored_blob,
    oval, polygon, put, rect, round_rect,
};
use crate::assets::puppet::random::SeededRandom;

pub const WOOD: Tint = hex(0x9a5b3f);
const LEAF: Tint = hex(0x3f9470);
const CROCKERY: [Tint; 6] = [hex(0xf2b857), hex(0xe87a68), hex(0xf6e3c5), hex(0x7cc4b2), hex(0xb784c4), hex(0x6f9bd8)];

/// Striped paper from `left` to the right edge, over panelling that starts at the height `rail`.
pub fn wall(canvas: &mut PaintCanvas, left: i32, paper: Tint, rail: i32) {
    canvas.fill(&rect(left, 0, 1920, rail), gradient(0, rail, &[paper.shaded(0.5), paper, paper.lit(0.04)]));
    let stripes = (left..1920).step_by(96).map(|x| rect(x + 24, 0, 48, rail));
    canvas.fill(&stripes.collect(), CREAM.faint(0.035));
    let panel = WOOD.mix(paper, 0.3).shaded(0.55);
    canvas.fill(&rect(left, rail, 1920, 1080), gradient(rail, 1080, &[panel, panel.shaded(0.6)]));
    let insets: Shape = (left..1920).step_by(192).map(|x| round_rect(x + 22, rail + 52, 148, 400, 10)).collect();
    canvas.fill(&insets, PLUM.faint(0.2));
    canvas.fill(&insets.stroke(3), LAMPLIGHT.faint(0.12));
    plank(canvas, left - 10, rail, 1960, 20);
}

/// A board with a lit upper edge, and its shadow.
pub fn plank(canvas: &mut PaintCanvas, x: impl Px, y: impl Px, width: impl Px, height: impl Px) {
    canvas.fill_soft(&rect(x, y.px() + 16.0, width, height), 12, PLUM.faint(0.42));
    canvas.fill(&round_rect(x, y, width, height, 6), WOOD);
    canvas.fill(&round_rect(x, y, width, height.px() * 0.32, 6), WOOD.mix(LAMPLIGHT, 0.55));
}

/// A shelf of jars, bottles, books and cups.
pub fn shelf(canvas: &mut PaintCanvas, left: Point, width: impl Px, random: &mut SeededRandom) {
    let mut x = left.x + 22.0;
    let mut kind = random.below(5);
    while x < left.x + width.px() - 84.0 {
        kind += 1 + random.below(2);
        canvas.part(put(at(x, left.y)), |canvas| x += ornament(canvas, kind % 5, random) + random.between(12, 24));
    }
    plank(canvas, left.x, left.y, width, 16);
}

/// Paints one thing to the right of the origin, and returns its width.
fn ornament(canvas: &mut PaintCanvas, kind: usize, random: &mut SeededRandom) -> f32 {
    let tint = random.one_of(&CROCKERY);
    let height = random.between(70, 104);
    let glaze = gradient(-height, 0, &[tint, tint.shaded(0.45)]);
    match kind {
        0 => {
            canvas.fill(&round_rect(0, -height, 58, height, 12), glaze);
            canvas.fill(&round_rect(6, -height - 11.0, 46, 13, 4), WOOD.lit(0.25));
            canvas.fill(&round_rect(12, -height * 0.62, 34, 26, 5), CREAM.faint(0.85));
            58.0
        }
        1 => {
            canvas.fill(&(round_rect(0, -height, 38, height, 15) + round_rect(12, -height - 34.0, 14, 50, 4)), glaze);
            canvas.fill(&round_rect(25, 12.0 - height, 6, 34, 3), CREAM.faint(0.75));
            38.0
        }
        2 => {
            for x in [0, 23, 46] {
                let tint = random.one_of(&CROCKERY).shaded(0.3);
                let height = random.between(80, 116);
                canvas.fill(&round_rect(x, -height, 21, height, 3), tint);
                canvas.fill(&rect(x, 14.0 - height, 21, 7), CREAM.faint(0.6));
            }
            67.0
        }
        3 => {
            cup(canvas, at(27, 0), tint);
            cup(canvas, at(27, -36), random.one_of(&CROCKERY));
            64.0
        }
        _ => {
            plant(canvas, at(34, 0), 0.27, tint);
            68.0
        }
    }
}

pub fn cup(canvas: &mut PaintCanvas, foot: Point, tint: Tint) {
    canvas.part(put(foot), |canvas| {
        let bowl = mirrored_blob(&[at(0, -38), at(27, -38), at(27, -38), at(22, -10), at(11, 0), at(0, 0)]);
        canvas.fill(&(bowl + disc(at(27, -22), 9).stroke(6)), gradient(-38, 0, &[tint, tint.shaded(0.35)]));
    });
}

pub fn steam(canvas: &mut PaintCanvas, from: Point) {
    let curl = [at(0, 0), at(-9, -22), at(8, -48), at(-4, -76)].map(|point| from + point);
    canvas.fill_soft(&line(&curl, 9), 4, gradient(from.y - 84.0, from.y, &[CREAM.faint(0.0), CREAM.faint(0.6)]));
}

fn leaf(length: f32) -> Shape {
    mirrored_blob(&[at(0, 0), at(length * 0.25, -length * 0.42), at(0, -length), at(0, -length)])
}

/// A potted plant, about 440 high at scale 1.
pub fn plant(canvas: &mut PaintCanvas, foot: Point, scale: impl Px, pot: Tint) {
    canvas.part(put(foot).scaled(scale), |canvas| {
        let stems = [(-48, 80), (46, 90), (-16, 190), (22, 170), (-30, 120), (4, 110), (34, 50), (-22, 30)];
        for (index, (lean, stem)) in stems.into_iter().enumerate() {
            let root = at(0, -110);
            let green = LEAF.shaded(0.7 - index as f32 * 0.1);
            let tip = root + Point::towards(lean as f32 * 0.8) * stem as f32;
            canvas.fill(&line(&[root, tip], 7), green.shaded(0.3));
            canvas.part(put(tip).turned(lean as f32 * 1.3), |canvas| {
                canvas.fill(&leaf(160.0), gradient(-160, 0, &[green.mix(hex(0xc8e07a), 0.3), green]));
                canvas.fill(&line(&[at(0, 0), at(0, -120)], 4), CREAM.faint(0.2));
            });
        }
        let body = polygon(&[at(-66, -110), at(66, -110), at(48, 0), at(-48, 0)]);
        canvas.fill(&body, gradient(-110, 0, &[pot.shaded(0.2), pot.shaded(0.6)]));
        canvas.fill(&round_rect(-76, -128, 152, 28, 8), pot);
    });
}

/// A basket on cords, with trailing stems.
pub fn hanging_plant(canvas: &mut PaintCanvas, rim: Point, random: &mut SeededRandom) {
    canvas.part(put(rim), |canvas| {
        canvas.fill(&[-54, 54].into_iter().map(|x| line(&[at(x, 0), at(0, -190), at(0, -900)], 3)).collect(), PLUM);
        canvas
            .fill(&mirrored_blob(&[at(0, 0), at(60, 0), at(60, 0), at(44, 48), at(0, 62)]), hex(0xe9c08f).shaded(0.25));
        for x in [-66, -40, -12, 20, 46, 68] {
            for step in 0..if x * x > 1000 { 4 + random.below(5) } else { 2 } {
                let place = at(x as f32 + random.between(-6, 6), step as f32 * 27.0 - 8.0);
                let lean = if step == 0 { x as f32 } else { 180.0 + (step % 2) as f32 * 80.0 - 40.0 };
                let green = LEAF.mix(hex(0x9fd07a), random.between(0, 0.5)).shaded(random.between(0, 0.4));
                canvas.fill(&leaf(48.0).placed(put(place).turned(lean)), green);
            }
        }
    });
}

/// A framed print of hills under a sun.
pub fn picture(canvas: &mut PaintCanvas, centre: Point, width: i32, height: i32, random: &mut SeededRandom) {
    let inset =
        |margin: i32| round_rect(margin - width / 2, margin - height / 2, width - 2 * margin, height - 2 * margin, 4);
    let first = random.below(CROCKERY.len());
    let [sky, far, near] = [0, 3, 4].map(|step| CROCKERY[(first + step) % CROCKERY.len()]);
    canvas.part(put(centre), |canvas| {
        canvas.fill_soft(&inset(0).placed(put(at(-4, 10))), 10, PLUM.faint(0.4));
        canvas.fill(&inset(0), hex(0xd9a055));
        canvas.fill(&inset(9), CREAM.shaded(0.15));
        canvas.within(&inset(20), |canvas| {
            canvas.fill(&inset(0), sky);
            canvas.fill(&disc(at(width as f32 * random.between(-0.15, 0.15), -height / 8), width / 8), CREAM);
            canvas.fill(&oval(at(-width / 4, height / 3), width / 2, height / 3), far.shaded(0.3));
            canvas.fill(&oval(at(width / 4, height / 2), width / 2, height / 3), near.shaded(0.7));
        });
    });
}

/// An arched window with its top left corner at `corner`. `view` paints the whole canvas, seen through it.
pub fn window(canvas: &mut PaintCanvas, corner: Point, width: i32, height: i32, view: impl FnOnce(&mut PaintCanvas)) {
    let Point { x, y } = corner;
    let frame = hex(0xf0d3ae).shaded(0.2);
    let middle = x + width as f32 / 2.0;
    canvas.fill_soft(&arch(x - 26.0, y - 16.0, width + 48, height + 30), 16, PLUM.faint(0.4));
    canvas.fill(&arch(x - 18.0, y - 18.0, width + 36, height + 24), frame);
    canvas.within(&arch(x, y, width, height), |canvas| {
        view(canvas);
        let spring = y + width as f32 / 2.0;
        let transoms = rect(x, spring, width, 10) + rect(x, (spring + y + height as f32) / 2.0, width, 8);
        canvas.fill(&(rect(middle - 5.0, y, 10, height) + transoms), frame.shaded(0.25));
    });
    plank(canvas, x - 38.0, y + height as f32, width + 76, 20);
}

/// A round table with a cloth, whose top is at `top`.
pub fn table(canvas: &mut PaintCanvas, top: Point, cloth: Tint) {
    canvas.part(put(top), |canvas| {
        let skirt = polygon(&[at(-210, 0), at(210, 0), at(236, 400), at(-236, 400)]);
        canvas.fill(&skirt, gradient(0, 300, &[cloth.shaded(0.35), cloth.shaded(1.0).mix(PLUM, 0.4)]));
        let fold = |x: i32| polygon(&[at(x, 30), at(x * 11 / 10 + 16, 400), at(x * 11 / 10 - 16, 400)]);
        canvas.fill(&[-160, -70, 40, 140].into_iter().map(fold).collect(), PLUM.faint(0.18));
        canvas.fill(&oval(at(0, 0), 211, 34), cloth);
    });
}

pub fn candle(canvas: &mut PaintCanvas, foot: Point) {
    canvas.fill(&round_rect(foot.x - 13.0, foot.y - 40.0, 26, 42, 6), CREAM);
    canvas.glow(foot - at(0, 54), 190, LAMPLIGHT.faint(0.4));
    bulb(canvas, foot - at(0, 54), 10, LAMPLIGHT);
}

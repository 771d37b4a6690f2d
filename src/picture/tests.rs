//! Both compositors against values worked out by hand, and against each other.

use std::sync::Arc;

use image::{Rgba, RgbaImage};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::backend::{CompositorBackend, Placed};
use super::cpu::Cpu;
use super::gpu::{Gpu, best_adapter};
use super::recipe::Recipe;
use super::scene::WHOLE;
use super::transform::Transform;
use crate::base::units::Size;
use crate::base::yuv::{Yuv709Frame, Yuva709Image};

const FRAME: Size = Size::new(100, 70);

struct Sheet {
    image: RgbaImage,
    recipe: Recipe,
    transform: Transform,
    opacity: u16,
}

impl Sheet {
    fn whole(pixel: impl Fn(u32, u32) -> [u8; 4]) -> Self {
        let image = RgbaImage::from_fn(FRAME.width, FRAME.height, |x, y| Rgba(pixel(x, y)));
        Self { image, recipe: Recipe::whole(FRAME), transform: Transform::NONE, opacity: WHOLE }
    }
}

fn composite<C: CompositorBackend>(backend: &C, sheets: &[Sheet]) -> Yuv709Frame {
    let placed = |sheet: &Sheet| {
        let image = Yuva709Image::from_rgba(&sheet.image);
        let cut = sheet.recipe.cut(&image)?;
        Some(Placed::new(Arc::new(backend.prepare(&image, &cut).unwrap().0), cut.area, sheet.transform, sheet.opacity))
    };
    let mut queue = backend.queue(FRAME).unwrap();
    let mut frame = Yuv709Frame::black(FRAME);
    backend.submit(&mut queue, sheets.iter().filter_map(placed).collect()).unwrap();
    backend.receive(&mut queue, &mut frame.target()).unwrap();
    frame
}

fn on_both(sheets: &[Sheet]) -> [Yuv709Frame; 2] {
    static GPU: std::sync::LazyLock<Gpu> =
        std::sync::LazyLock::new(|| Gpu::open(&best_adapter(true).unwrap()).unwrap());
    [composite(&Cpu, sheets), composite(&*GPU, sheets)]
}

#[track_caller]
fn assert_yuv(frame: &Yuv709Frame, x: usize, y: usize, expected: [u8; 3]) {
    let seen = [frame.planes[0].row(y)[x], frame.planes[1].row(y / 2)[x / 2], frame.planes[2].row(y / 2)[x / 2]];
    assert!(
        seen.iter().zip(expected).all(|(seen, expected)| seen.abs_diff(expected) <= 1),
        "{seen:?} at {x},{y}, not {expected:?}"
    );
}

const RED: [u8; 3] = [63, 102, 240];
const BLACK: [u8; 3] = [16, 128, 128];

#[test]
fn a_mirrored_figure_changes_sides_over_black() {
    let mut figure = Sheet::whole(|x, _| if x < 20 { [255, 0, 0, 255] } else { [0; 4] });
    figure.recipe.mirrored = true;
    for frame in on_both(&[figure]) {
        assert_yuv(&frame, 79, 69, BLACK);
        assert_yuv(&frame, 80, 69, RED);
        assert_yuv(&frame, 99, 0, RED);
    }
}

#[test]
fn alpha_and_opacity_multiply() {
    let veil = Sheet { opacity: WHOLE / 2, ..Sheet::whole(|_, _| [255, 255, 255, 128]) };
    for frame in on_both(&[Sheet::whole(|_, _| [255, 0, 0, 255]), veil]) {
        // A quarter of the way from red to white.
        assert_yuv(&frame, 50, 30, [106, 109, 212]);
    }
}

#[test]
fn a_blurred_figure_on_its_own_colour_cannot_be_seen() {
    let mut figure = Sheet::whole(|x, y| if (31..60).contains(&x) && y > 20 { [255, 0, 0, 255] } else { [0; 4] });
    figure.recipe.blur = 7.5;
    for frame in on_both(&[Sheet::whole(|_, _| [255, 0, 0, 255]), figure]) {
        (0..70).flat_map(|y| (0..100).map(move |x| (x, y))).for_each(|(x, y)| assert_yuv(&frame, x, y, RED));
    }
}

#[test]
fn a_quarter_pixel_shift_moves_a_quarter_of_the_light() {
    let mut edge = Sheet::whole(|x, _| if x < 50 { [255; 4] } else { [0, 0, 0, 255] });
    edge.transform.shift = [0.25, 0.0];
    for frame in on_both(&[edge]) {
        assert_yuv(&frame, 50, 10, [16 + 55, 128, 128]);
    }
}

#[test]
fn the_compositors_agree_wherever_a_picture_of_any_size_is_put() {
    let mut dice = ChaCha8Rng::seed_from_u64(7);
    let mut between = |low: f32, high: f32| low + (high - low) * (dice.next_u32() % 1000) as f32 / 1000.0;
    for round in 0..60 {
        let width = between(1.0, 200.0) as u32;
        let height = between(1.0, 200.0) as u32;
        let ramp = |x: u32, y: u32| {
            Rgba([
                (100 + 60 * x / width) as u8,
                120,
                (100 + 60 * y / height) as u8,
                if 3 * x >= width { 255 } else { 0 },
            ])
        };
        let recipe = Recipe {
            origin: [between(-60.0, 110.0), between(-60.0, 80.0)],
            extent: [between(2.0, 220.0), between(2.0, 160.0)],
            mirrored: round % 2 == 0,
            blur: between(-8.0, 8.0).max(0.0),
            ..Recipe::whole(FRAME)
        };
        let transform = Transform::about([between(0.0, 100.0), between(0.0, 70.0)], between(0.5, 2.0).max(1.0));
        let sheet = Sheet { image: RgbaImage::from_fn(width, height, ramp), recipe, transform, opacity: WHOLE };
        let [cpu, gpu] = on_both(&[Sheet::whole(|_, _| [60, 60, 60, 255]), sheet]);
        for (cpu, gpu) in cpu.planes.iter().zip(&gpu.planes) {
            let squares: f64 = cpu.data.iter().zip(&gpu.data).map(|(&a, &b)| f64::from(a.abs_diff(b)).powi(2)).sum();
            let psnr = 10.0 * (255.0 * 255.0 * cpu.data.len() as f64 / squares).log10();
            assert!(psnr >= 40.0, "{psnr} dB in round {round}: {recipe:?}");
        }
    }
}

use std::io::Cursor;

use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, RgbImage, RgbaImage};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::palette::difference;
use super::*;

const SIZE: Size = Size::new(96, 64);

/// `pixel` gives Y, Cb and Cr.
fn frame(mut pixel: impl FnMut(usize, usize) -> [u8; 3]) -> Yuv709Frame {
    let mut frame = Yuv709Frame::black(SIZE);
    frame.target().each_row(|plane, y, row| {
        let scale = if plane == 0 { 1 } else { 2 };
        for (x, value) in row.iter_mut().enumerate() {
            *value = pixel(x * scale, y * scale)[plane];
        }
    });
    frame
}

/// The frames as another decoder shows them.
fn decoded(frames: &[Yuv709Frame], quality: Quality) -> Vec<RgbaImage> {
    let mut file = Vec::new();
    let mut encoder = Encoder::new(SIZE, quality);
    let mut writer = Writer::new(&mut file, SIZE, Fps::THIRTY).unwrap();
    for (time, frame) in (0..).zip(frames) {
        if let Some(packet) = encoder.push(frame, Frames(time)) {
            writer.push(packet, Frames(0)).unwrap();
        }
    }
    writer.finish(Frames(frames.len() as u64)).unwrap();
    GifDecoder::new(Cursor::new(file)).unwrap().into_frames().map(|frame| frame.unwrap().into_buffer()).collect()
}

fn worst_error(seen: &RgbaImage, wanted: &RgbImage) -> u8 {
    assert!(seen.pixels().all(|pixel| pixel[3] == 255));
    let error = |(seen, wanted): (&image::Rgba<u8>, &image::Rgb<u8>)| difference([seen[0], seen[1], seen[2]], wanted.0);
    seen.pixels().zip(wanted.pixels()).map(error).max().unwrap()
}

#[test]
fn noise_of_any_depth_decodes_even_when_it_fills_the_table_of_codes() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for greys in [1, 2, 3, 4, 8, 16, 50, 220] {
        let noise = frame(|_, _| [16 + (random.next_u32() % greys * (219 / greys).max(1)) as u8, 128, 128]);
        let seen = decoded(std::slice::from_ref(&noise), Quality::Best);
        // Two levels, a twentieth of the contrast, and one level for the palette.
        assert!(worst_error(&seen[0], &noise.to_rgb()) <= 2 + 12 + 1, "{greys} greys");
    }
}

#[test]
fn what_stands_still_never_changes_and_what_moves_leaves_no_trail() {
    let scene = |left: usize| {
        frame(|x, y| match (left..left + 8).contains(&x) && y >= 48 {
            true => [60, 100, 230],
            false => [60 + y as u8 * 2, 100 + x as u8 / 2, 150 - y as u8 / 2],
        })
    };
    let frames = [0, 10, 10, 20, 30].map(scene);
    let seen = decoded(&frames, Quality::Standard);
    assert_eq!(seen.len(), 4, "the repeated frame is left out");
    let upper_part = |image: &RgbaImage| image.as_raw()[..4 * 96 * 46].to_vec();
    assert!(seen.iter().all(|image| upper_part(image) == upper_part(&seen[0])));
    let wanted = frames[4].to_rgb();
    for x in 0..28 {
        let [red, green, blue, _] = seen[3].get_pixel(x, 56).0;
        assert!(difference([red, green, blue], wanted.get_pixel(x, 56).0) <= 12, "at {x}");
    }
}

#[test]
fn a_gradient_of_too_many_colours_is_right_on_average_everywhere() {
    let gradient = frame(|x, y| [90 + (x + y) as u8 / 2, 96 + x as u8 / 2, 150 - y as u8 / 2]);
    let wanted = gradient.to_rgb();
    let seen = &decoded(&[gradient], Quality::Standard)[0];
    for block in 0..12 * 8 {
        let places = (0..64).map(|cell| (block % 12 * 8 + cell % 8, block / 12 * 8 + cell / 8));
        for channel in 0..3 {
            let error = |(x, y)| i32::from(seen.get_pixel(x, y)[channel]) - i32::from(wanted.get_pixel(x, y)[channel]);
            let sum: i32 = places.clone().map(error).sum();
            assert!(sum.abs() <= 2 * 64, "block {block} is {} levels off", sum / 64);
        }
    }
}

#[test]
fn a_slow_fade_never_falls_behind() {
    let frames = Vec::from_iter((0..40).map(|step| frame(|_, _| [100 - step, 128, 128])));
    let seen = decoded(&frames, Quality::Standard);
    assert!(worst_error(seen.last().unwrap(), &frames[39].to_rgb()) <= 5);
}

#[test]
fn frames_are_dropped_evenly() {
    let shown = |length, fps: &str, quality| {
        Vec::from_iter(shown_frames(Frames(length), fps.parse().unwrap(), quality).map(|frame| frame.0))
    };
    assert_eq!(shown(7, "30", Quality::Standard), [0, 2, 4]);
    assert_eq!(shown(3, "20", Quality::Standard), [0, 1, 2]);
    assert_eq!(shown(3, "30000/1001", Quality::Best), [0, 1, 2]);
    assert_eq!(shown(1, "240", Quality::Best), [0]);
}

//! Alpha that is premultiplied, or that lies in a second layer of HEVC.

use std::fs;

use crate::support::*;

const FIGURE: &str = "characters/cy/states/neutral/front-34";
const SPEECH: &str = "@studio\ncy: One two three.\n";
const SKIN: Rgb = [250, 200, 170];

/// A white room, where `cy` has a voice and is still to get a figure.
fn white_room() -> TestShow {
    let show = TestShow::empty();
    show.location("studio", [WHITE; 3]);
    show.tone("characters/cy/states/neutral/audio/a.wav", 440.0, 2.0, 0.25);
    show
}

/// An oval whose edge fades over about ten pixels.
fn soft_oval(x: u32, y: u32, is_premultiplied: bool) -> [u8; 4] {
    let distance = ((x as f32 - 160.0) / 50.0).hypot((y as f32 - 100.0) / 70.0);
    let alpha = ((1.0 - distance) * 6.0).clamp(0.0, 1.0);
    let share = if is_premultiplied { alpha } else { 1.0 };
    let [red, green, blue] = SKIN.map(|level| (f32::from(level) * share).round() as u8);
    [red, green, blue, (255.0 * alpha).round() as u8]
}

/// Shows a figure in `frames` frames of `paint`, and removes it.
fn shown(show: &TestShow, file: &str, frames: u32, encoding: &str, paint: impl Fn(u32, u32, u32) -> [u8; 4]) -> Frame {
    let file = format!("{FIGURE}/{file}");
    show.video(&file, (WIDTH, HEIGHT), "30", frames, encoding, paint);
    let frame = show.frame(SPEECH, "0.07s", &["--strict", "--subtitles", "none"]);
    fs::remove_file(show.asset(&file)).unwrap();
    frame
}

/// How far the darkest of each channel falls below the figure's own colour.
fn darkening(frame: &Frame) -> u8 {
    assert!(frame.find(SKIN).is_some(), "there is no figure");
    let shortfalls = frame.0.pixels().flat_map(|pixel| [0, 1, 2].map(|at| SKIN[at].saturating_sub(pixel[at])));
    shortfalls.max().unwrap()
}

#[test]
fn premultiplied_alpha_leaves_no_dark_outline_in_any_format() {
    let show = white_room();
    let to_yuv = "-vf scale=out_color_matrix=bt709 -colorspace bt709";
    for (file, frames, encoding) in [
        ("prores.mov", 2, format!("{to_yuv} -pix_fmt yuva444p10le -c:v prores_ks -profile:v 4444")),
        ("animation.mov", 2, "-c:v qtrle".into()),
        ("vp9.webm", 2, format!("{to_yuv} -pix_fmt yuva420p -c:v libvpx-vp9 -crf 12 -b:v 0 -cpu-used 5")),
        ("still.png", 1, "-update 1".into()),
        ("deep.png", 1, "-update 1 -pix_fmt rgba64be".into()),
    ] {
        // Read as straight, the edge would be 56 levels too dark.
        let dark = darkening(&shown(&show, file, frames, &encoding, |_, x, y| soft_oval(x, y, true)));
        assert!(dark <= 10, "{file} is {dark} levels too dark");
    }
}

#[test]
fn a_premultiplied_clip_that_starts_empty_looks_like_its_straight_twin() {
    let show = white_room();
    let [straight, premultiplied] = [false, true].map(|kind| {
        shown(&show, "a.mov", 4, "-c:v qtrle", |frame, x, y| if frame == 0 { CLEAR } else { soft_oval(x, y, kind) })
    });
    assert!(straight.find(SKIN).is_some());
    let likeness = psnr(&straight.0, &premultiplied.0);
    assert!(likeness > 50.0, "{likeness} dB");
}

#[test]
fn a_straight_dark_edge_stays_dark() {
    let show = white_room();
    // Wide and of one alpha, so that its level can be worked out: 255 - (255 - 40) * 128 / 255 = 147.
    let outlined = |_, x, y| match soft_oval(x, y, false) {
        [.., 0] => CLEAR,
        [.., 1..=254] => [40, 40, 40, 128],
        solid => solid,
    };
    for (file, frames, encoding) in [("a.mov", 2, "-c:v qtrle"), ("a.png", 1, "-update 1")] {
        let frame = shown(&show, file, frames, encoding, outlined);
        assert!(frame.0.pixels().filter(|pixel| near(pixel.0, [147; 3], 3)).count() > 500, "{file}");
    }
}

/// The units of three key frames of 64x64 HEVC. `paint` is the arguments of `geq`.
fn hevc_units(show: &TestShow, paint: &str) -> Vec<Vec<u8>> {
    let options = format!(
        "-f lavfi -i color=s=64x64:d=0.12,format=yuv420p,geq={paint} \
         -c:v libx265 -x265-params keyint=1:log-level=none:info=0:pools=none -f hevc -"
    );
    let stream = show.ffmpeg(&options.split_whitespace().collect::<Vec<_>>());
    let mut units: Vec<Vec<u8>> = Vec::new();
    for (at, &byte) in stream.iter().enumerate() {
        if stream[..at].ends_with(&[0, 0, 1]) {
            units.push(Vec::new());
        }
        if let Some(unit) = units.last_mut() {
            unit.push(byte);
        }
    }
    // Each but the last ends in the start code of the next.
    let count = units.len();
    for unit in &mut units[..count - 1] {
        let end = unit[..unit.len() - 1].iter().rposition(|&byte| byte != 0).unwrap();
        unit.truncate(end + 1);
    }
    units
}

/// Red, with a clear right half. Packaged encoders cannot write alpha, so two streams are made into two layers.
fn hevc_with_alpha(show: &TestShow) -> Vec<u8> {
    // A video parameter set with the extension of H.265's annex F: two independent 64x64 layers, the second alpha.
    const TWO_LAYERS: &[u8] =
        b"\x40\x01\x0c\x11\xff\xff\x04\x08\x00\x00\x03\x00\x9f\xa8\x00\x00\x03\x00\x00\x1e\xba\x05\
                                \x6f\x1e\x08\x00\x04\x10\xa7\x00\x40\x00\x40\xa0\x02\x6f\xa4";
    // The message that says that there is alpha, and that it is straight.
    const HAS_ALPHA: &[u8] = b"\x4e\x01\xa5\x04\x00\x00\x7f\x90\x80";
    let colour = hevc_units(show, "lum=81:cb=90:cr=240");
    let alpha = hevc_units(show, "lum=255*lt(X\\,32):cb=128:cr=128");
    let mut units = vec![TWO_LAYERS.to_vec(), colour[1].clone(), colour[2].clone(), HAS_ALPHA.to_vec()];
    let is_slice = |unit: &Vec<u8>| unit[0] >> 1 < 32;
    for (base, mut second) in colour.into_iter().filter(is_slice).zip(alpha.into_iter().filter(is_slice)) {
        second[1] |= 1 << 3;
        units.extend([base, second]);
    }
    units.iter().flat_map(|unit| [&[0, 0, 0, 1], &unit[..]].concat()).collect()
}

#[test]
fn the_alpha_of_hevc_is_read_from_ffmpeg_8_on_and_refused_with_a_cure_before() {
    let show = white_room();
    show.write("layers.hevc", hevc_with_alpha(&show));
    let file = show.asset(&format!("{FIGURE}/a.mov"));
    show.ffmpeg(&["-f", "hevc", "-i", "layers.hevc", "-c", "copy", "-tag:v", "hvc1", file.to_str().unwrap()]);
    // SAFETY: it takes no arguments and returns a constant.
    let reads_alpha = unsafe { ffmpeg_next::ffi::avcodec_version() } >> 16 >= 62;
    if reads_alpha {
        let frame = show.frame(SPEECH, "0s", &["--strict", "--subtitles", "none"]);
        let figure = frame.find([254, 0, 0]).unwrap();
        let height = figure.bottom - figure.top;
        assert!(figure.width() * 4 < height * 3, "the clear half shows: {figure:?}");
    } else {
        show.check(SPEECH, &[]).exits(1).says("a.mov` is HEVC with alpha").says("ProRes 4444");
    }
}

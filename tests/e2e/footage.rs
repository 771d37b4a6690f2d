//! Pictures and clips as people record them.

use std::fs;

use image::codecs::jpeg::JpegEncoder;
use image::{ImageEncoder, RgbImage};

use crate::support::*;

const SIZE: (u32, u32) = (WIDTH, HEIGHT);
const FIGURE: &str = "characters/cy/states/neutral/front-34";
const SPEECH: &str = "@cafe\ncy: One two three four five.\n";

/// A card that shows `cards/test.*` sharp and full screen, with a dot in the middle.
const CARD: &str = "@cafe\n[title-card]\ntext: \".\"\nduration: 2s\nbackground: test\n";

/// A show where `cy` has a voice, and is still to get a figure.
fn casting() -> TestShow {
    let show = TestShow::new();
    show.tone("characters/cy/states/neutral/audio/a.wav", 440.0, 3.0, 0.25);
    show
}

/// Shows one file of `cards/`, and removes it.
#[track_caller]
fn shown(show: &TestShow, file: &str) -> Frame {
    let frame = show.frame(CARD, "0s", &[]);
    fs::remove_file(show.asset(file)).unwrap();
    frame
}

/// Red, green, blue and yellow quarters, in reading order.
fn quarters((width, height): (u32, u32), x: u32, y: u32) -> Rgb {
    [RED, GREEN, BLUE, YELLOW][usize::from(x >= width / 2) + 2 * usize::from(y >= height / 2)]
}

#[track_caller]
fn assert_quarters(frame: &Frame, expected: [Rgb; 4], tolerance: u8, what: &str) {
    let seen = [(0.25, 0.2), (0.75, 0.2), (0.25, 0.8), (0.75, 0.8)].map(|(x, y)| frame.at(x, y));
    assert!(seen.iter().zip(expected).all(|(&seen, expected)| near(seen, expected, tolerance)), "{what}: {seen:?}");
}

#[test]
fn every_format_with_alpha_shows_the_room_around_the_figure() {
    let show = casting();
    let to_yuv = "-vf scale=out_color_matrix=bt709 -colorspace bt709";
    for (file, frames, encoding) in [
        ("vp8.webm", 2, format!("{to_yuv} -pix_fmt yuva420p -c:v libvpx -auto-alt-ref 0 -b:v 1M")),
        ("vp9.webm", 2, format!("{to_yuv} -pix_fmt yuva420p -c:v libvpx-vp9")),
        ("prores.mov", 2, format!("{to_yuv} -pix_fmt yuva444p10le -c:v prores_ks -profile:v 4444")),
        ("animation.mov", 2, "-c:v qtrle".into()),
        ("png.mov", 2, "-c:v png".into()),
        ("deep.png", 1, "-pix_fmt rgba64be".into()),
        ("moving.png", 2, "-f apng".into()),
        ("still.webp", 1, "-c:v libwebp -quality 95".into()),
        ("moving.webp", 2, "-c:v libwebp_anim -lossless 1 -pix_fmt bgra".into()),
        ("moving.gif", 2, "-vf split[a][b];[a]palettegen[p];[b][p]paletteuse".into()),
        ("really-webm.png", 2, format!("{to_yuv} -pix_fmt yuva420p -c:v libvpx-vp9 -f webm")),
    ] {
        let file = format!("{FIGURE}/{file}");
        show.video(&file, SIZE, "30", frames, &encoding, |frame, x, y| pillar(PURPLE, x + frame, y));
        let frame = show.frame(SPEECH, "0s", &["--strict", "--subtitles", "none"]);
        let figure = frame.find(PURPLE).unwrap_or_else(|| panic!("{file} shows no figure"));
        assert!((30..=44).contains(&figure.width()), "{file}: {figure:?}");
        assert_colour(frame.pixel(figure.right + 5, 90), GREEN, &file);
        // No mix of purple and green is darker than both.
        assert!(frame.row(90).iter().all(|pixel| pixel.iter().map(|&c| u32::from(c)).sum::<u32>() > 220), "{file}");
        fs::remove_file(show.asset(&file)).unwrap();
    }
}

#[test]
fn a_figure_with_no_transparency_gets_a_warning() {
    let show = casting();
    for (file, encoding) in [("phone.mp4", "-pix_fmt yuv420p"), ("solid.mov", "-c:v qtrle")] {
        let file = format!("{FIGURE}/{file}");
        show.video(&file, (64, 36), "30", 2, encoding, |_, _, _| opaque(GREEN));
        show.check(SPEECH, &[]).ok().says("warning").says(&file).says("--key");
        fs::remove_file(show.asset(&file)).unwrap();
    }
}

/// Writes a clip in which frame `n` is a grey of `12 n + 20`, and tells which frame each of the card's 60 shows.
fn frames_shown(show: &TestShow, file: &str, fps: &str, count: u32, encoding: &str) -> Vec<u32> {
    let file = format!("cards/{file}");
    show.video(&file, (32, 18), fps, count, encoding, |frame, _, _| opaque([12 * frame as u8 + 20; 3]));
    let movie = show.render(CARD, &["--size", "128x72"]);
    fs::remove_file(show.asset(&file)).unwrap();
    (0..60).map(|frame| (u32::from(movie.frame(frame).pixel(4, 4)[1]) - 14) / 12).collect()
}

const VP9: &str = "-c:v libvpx-vp9 -lossless 1 -pix_fmt yuv420p";

#[test]
fn a_30_fps_webm_shows_each_frame_once_also_across_the_loop() {
    let expected: Vec<u32> = (0..60).map(|frame| frame % 17).collect();
    assert_eq!(frames_shown(&TestShow::new(), "test.webm", "30", 17, VP9), expected);
}

#[test]
fn other_rates_play_at_their_own_speed() {
    let show = TestShow::new();
    let h264 = "-qp 1 -pix_fmt yuv420p";
    for (file, numerator, denominator, encoding) in [
        ("test.webm", 24, 1, VP9),
        ("test.mp4", 25, 1, h264),
        ("test.mkv", 30_000, 1001, h264),
        ("test.webm", 60, 1, VP9),
        ("test.gif", 10, 1, "-pix_fmt gray"),
    ] {
        let expected: Vec<u32> = (0..60).map(|frame| frame * numerator / (30 * denominator) % 19).collect();
        let rate = format!("{numerator}/{denominator}");
        assert_eq!(frames_shown(&show, file, &rate, 19, encoding), expected, "{rate}");
    }
}

#[test]
fn a_variable_rate_holds_each_frame_for_its_own_time() {
    // Frame n starts at n squared thirtieths of a second.
    let encoding = format!("-vf setpts=N*N -fps_mode vfr {VP9}");
    let expected: Vec<u32> = (0..60u32).map(u32::isqrt).collect();
    assert_eq!(frames_shown(&TestShow::new(), "test.webm", "30", 9, &encoding), expected);
}

#[test]
fn the_end_of_a_ten_minute_clip_is_reached_in_little_memory() {
    let show = TestShow::new();
    let encoding = "-vf scale=1920:1080:flags=neighbor -pix_fmt yuv420p -preset ultrafast";
    show.video("../part.mp4", (32, 18), "30", 15, encoding, |frame, _, _| opaque([12 * frame as u8 + 20; 3]));
    let long = show.asset("cards/test.mp4");
    show.ffmpeg(&["-stream_loop", "1199", "-i", "part.mp4", "-c", "copy", long.to_str().unwrap()]);
    show.write(SCRIPT, CARD.replace("2s", "600s"));
    let mut command = show.small(&["frame", SCRIPT, "--at", "599.9s", "-o", "frame.png"], &[]);
    // Decoded, the clip would fill 56 GB.
    confine(&mut command, 1 << 30, 600);
    finish(command).ok();
    assert!(near(Frame::open(&show.path("frame.png")).pixel(4, 4), [12 * 12 + 20; 3], 3));
}

#[test]
fn a_phone_clip_is_turned_as_its_flag_says() {
    let show = TestShow::new();
    let encoding = "-vf scale=out_color_matrix=bt709 -colorspace bt709 -pix_fmt yuv420p -qp 1 -f mp4";
    show.video("stored.bin", (64, 36), "30", 2, encoding, |_, x, y| opaque(quarters((64, 36), x, y)));
    let mut file = fs::read(show.asset("stored.bin")).unwrap();
    let matrix = file.windows(4).position(|name| name == b"tkhd").unwrap() + 44;
    for ([a, b, c, d], expected) in [
        ([0, 1, -1, 0], [BLUE, RED, YELLOW, GREEN]),
        ([-1, 0, 0, -1], [YELLOW, BLUE, GREEN, RED]),
        ([0, -1, 1, 0], [GREEN, YELLOW, RED, BLUE]),
        ([-1, 0, 0, 1], [GREEN, RED, YELLOW, BLUE]),
        ([0, 1, 1, 0], [RED, BLUE, GREEN, YELLOW]),
    ] {
        file[matrix..][..20].copy_from_slice(&[a, b, 0, c, d].map(|entry: i32| (entry << 16).to_be_bytes()).concat());
        fs::write(show.asset("cards/test.mp4"), &file).unwrap();
        assert_quarters(&shown(&show, "cards/test.mp4"), expected, 4, &format!("{:?}", [a, b, c, d]));
    }
}

#[test]
fn a_photo_is_turned_as_its_exif_says() {
    let show = TestShow::new();
    let photo = RgbImage::from_fn(96, 64, |x, y| image::Rgb(quarters((96, 64), x, y)));
    for (orientation, expected) in [(6, [BLUE, RED, YELLOW, GREEN]), (3, [YELLOW, BLUE, GREEN, RED])] {
        let mut encoder = JpegEncoder::new_with_quality(fs::File::create(show.asset("cards/test.jpg")).unwrap(), 98);
        let entry = [0x01, 0x12, 0, 3, 0, 0, 0, 1, 0, orientation, 0, 0];
        encoder.set_exif_metadata([&b"MM\0*\0\0\0\x08\0\x01"[..], &entry, &[0; 4]].concat()).unwrap();
        photo.write_with_encoder(encoder).unwrap();
        assert_quarters(&shown(&show, "cards/test.jpg"), expected, 4, &format!("orientation {orientation}"));
    }
}

#[test]
fn a_square_stays_square_in_wide_pixels_odd_sizes_and_4k() {
    let show = TestShow::new();
    for (file, (width, height), encoding) in [
        ("cards/test.mp4", (160, 180), "-vf setsar=2 -pix_fmt yuv420p"),
        ("cards/test.webm", (640, 180), "-vf setsar=1/2 -pix_fmt yuv420p -cpu-used 8"),
        ("cards/test.webm", (321, 181), "-pix_fmt yuv420p -cpu-used 8"),
        ("cards/test.mov", (320, 180), "-vf scale=3840:2160:flags=neighbor -pix_fmt yuv420p -preset ultrafast"),
    ] {
        let inside = |x, y| (width / 8..width * 3 / 8).contains(&x) && (height * 2 / 9..height * 6 / 9).contains(&y);
        show.video(file, (width, height), "30", 1, encoding, |_, x, y| opaque(if inside(x, y) { BLACK } else { GREY }));
        let frame = shown(&show, file);
        let square = frame.bounds(|pixel| pixel[1] < 64).map(|all| [all.left, all.top, all.bottom]).unwrap();
        let across = frame.row(50).iter().filter(|pixel| pixel[1] < 64).count() as u32;
        let measured = [square[0], square[1], square[2], across];
        assert!(measured.iter().zip([40, 40, 120, 80]).all(|(a, b)| a.abs_diff(b) <= 2), "{encoding}: {measured:?}");
    }
}

#[test]
fn colours_survive_each_matrix_range_and_depth() {
    let show = TestShow::new();
    let convert = |matrix: &str, range: &str, format: &str| {
        format!("-vf scale=out_color_matrix={matrix}:out_range={range}:flags=accurate_rnd -pix_fmt {format} -qp 0")
    };
    let tagged = |matrix, range, format, tag| {
        format!("{} -colorspace {tag} -color_range {range}", convert(matrix, range, format))
    };
    for (size, encoding) in [
        ((64, 36), tagged("bt709", "tv", "yuv420p", "bt709")),
        ((64, 36), tagged("bt709", "pc", "yuv420p", "bt709")),
        ((1280, 720), tagged("bt601", "tv", "yuv420p", "smpte170m")),
        ((64, 36), tagged("bt601", "pc", "yuv422p", "bt470bg")),
        ((64, 36), tagged("bt2020", "tv", "yuv420p10le", "bt2020nc")),
        ((64, 36), convert("bt601", "tv", "yuv420p")),
        ((1280, 720), convert("bt709", "tv", "yuv420p")),
    ] {
        show.video("cards/test.mp4", size, "30", 1, &encoding, |_, x, y| opaque(quarters(size, x, y)));
        // In full range, FFmpeg 9 writes chroma up to one level too low.
        assert_quarters(&shown(&show, "cards/test.mp4"), [RED, GREEN, BLUE, YELLOW], 3, &encoding);
    }
}

#[test]
fn greyscale_keeps_its_black_and_its_white() {
    let show = TestShow::new();
    let greys = [BLACK, [70; 3], [180; 3], WHITE];
    for (file, encoding) in [
        ("cards/test.png", "-pix_fmt gray"),
        ("cards/test.png", "-pix_fmt gray16be"),
        ("cards/test.tif", "-pix_fmt gray"),
        ("cards/test.mp4", "-pix_fmt gray -qp 0"),
        ("cards/test.mkv", "-pix_fmt gray10le -c:v ffv1"),
    ] {
        show.video(file, (64, 36), "30", 1, encoding, |_, x, y| opaque(greys[(x / 32 + y / 18 * 2) as usize]));
        assert_quarters(&shown(&show, file), greys, 2, encoding);
    }
}

/// A baseline JPEG of one 8x8 block in one CMYK colour, stored inverted as Adobe's programs store it.
fn cmyk_jpeg(inks: [u8; 4]) -> Vec<u8> {
    let segment = |marker: u8, body: &[u8]| [&[0xff, marker, 0, body.len() as u8 + 2], body].concat();
    // Every size of a first coefficient gets the four-bit code of its own number. "No more" is the single bit 0.
    let sizes = [&[0x00, 0, 0, 0, 12][..], &[0; 12], &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]].concat();
    let no_more = [&[0x10, 1][..], &[0; 15], &[0]].concat();
    let mut bits = String::new();
    for ink in inks {
        let level = 127 - i32::from(ink);
        let size = (level.unsigned_abs().ilog2() + 1) as usize;
        bits += &format!("{size:04b}{:0size$b}0", if level < 0 { level + (1 << size) - 1 } else { level });
    }
    let scan = bits.as_bytes().chunks(8).flat_map(|byte| {
        let byte = u8::from_str_radix(&format!("{:1<8}", str::from_utf8(byte).unwrap()), 2).unwrap();
        if byte == 0xff { vec![0xff, 0] } else { vec![byte] }
    });
    [
        vec![0xff, 0xd8],
        segment(0xee, b"Adobe\0\x64\0\0\0\0\0"),
        segment(0xdb, &[&[0][..], &[8; 64]].concat()),
        segment(0xc0, &[8, 0, 8, 0, 8, 4, 1, 0x11, 0, 2, 0x11, 0, 3, 0x11, 0, 4, 0x11, 0]),
        segment(0xc4, &[sizes, no_more].concat()),
        segment(0xda, &[4, 1, 0, 2, 0, 3, 0, 4, 0, 0, 63, 0]),
        scan.collect(),
        vec![0xff, 0xd9],
    ]
    .concat()
}

#[test]
fn a_cmyk_photo_is_not_a_negative() {
    let show = TestShow::new();
    fs::write(show.asset("cards/test.jpg"), cmyk_jpeg([0, 155, 255, 51])).unwrap();
    // A fifth of black leaves four fifths of what each ink lets through.
    assert_quarters(&shown(&show, "cards/test.jpg"), [[204, 80, 0]; 4], 2, "CMYK");
}

#[test]
fn hdr_is_tone_mapped_and_named() {
    let show = TestShow::new();
    // 60 nits of BT.709 red with 10 of green and blue, as BT.2020 signals. Over a white of 203 nits, that is
    // 255 (60 / 203)^(1 / 2.4) = 153 and 255 (10 / 203)^(1 / 2.4) = 73.
    for (name, transfer, signal) in [("PQ", "smpte2084", [108, 83, 78]), ("HLG", "arib-std-b67", [124, 71, 63])] {
        let encoding = format!(
            "-vf scale=out_color_matrix=bt2020:flags=accurate_rnd,format=yuv420p10le,\
             setparams=colorspace=bt2020nc:color_primaries=bt2020:color_trc={transfer} -qp 0"
        );
        show.video("cards/test.mov", (64, 36), "30", 2, &encoding, |_, _, _| opaque(signal));
        show.check(CARD, &["--strict"]).ok().says(&format!("test.mov` is HDR ({name})"));
        assert_quarters(&shown(&show, "cards/test.mov"), [[153, 73, 73]; 4], 4, name);
    }
}

#[test]
fn damage_in_the_middle_of_a_clip_is_found_by_check() {
    let show = TestShow::new();
    for (file, codec) in
        [("test.webm", "libvpx-vp9 -deadline realtime -cpu-used 8"), ("test.mp4", "libx264 -preset ultrafast")]
    {
        let file = format!("assets/cards/{file}");
        show.asset("cards/test");
        let options = format!("-f lavfi -i testsrc2=s=640x360:d=2 -c:v {codec} {file}");
        show.ffmpeg(&options.split(' ').collect::<Vec<_>>());
        show.check(CARD, &[]).ok();
        let mut bytes = show.read(&file);
        let length = bytes.len();
        bytes[length / 2..length * 3 / 5].fill(0);
        let path = show.write(&file, bytes);
        show.check(CARD, &[]).exits(1).says(&format!("{file}` is corrupt"));
        fs::remove_file(path).unwrap();
    }
}

#[test]
fn a_hole_within_one_frame_of_a_large_clip_is_found_by_check() {
    let show = TestShow::new();
    show.asset("cards/test");
    for (file, codec) in [
        ("test.webm", "libvpx-vp9 -deadline realtime -cpu-used 8 -b:v 20M"),
        ("test.mp4", "libx264 -preset ultrafast"),
        ("test.mov", "libx265 -preset ultrafast -crf 18 -x265-params log-level=none"),
    ] {
        let file = format!("assets/cards/{file}");
        let options = format!("-f lavfi -i testsrc2=s=1280x720:r=10:d=1,noise=alls=20:allf=t -c:v {codec} {file}");
        show.ffmpeg(&options.split(' ').collect::<Vec<_>>());
        show.check(CARD, &[]).ok();
        let options = format!("-i {file} -c copy -bsf:v noise=drop=not(eq(n\\,4)) -f data -map 0:v -");
        let packet = show.ffmpeg(&options.split(' ').collect::<Vec<_>>());
        let mut bytes = show.read(&file);
        let start = bytes.windows(packet.len()).position(|bytes| bytes == packet).unwrap();
        bytes[start + 64..start + packet.len() - 64].fill(0);
        let path = show.write(&file, bytes);
        show.check(CARD, &[]).exits(1).says(&format!("{file}` is corrupt"));
        fs::remove_file(path).unwrap();
    }
}

#[test]
fn a_photo_of_a_hundred_million_pixels_is_shown_in_little_memory() {
    let show = TestShow::new();
    let encoding = "-vf scale=12000:9000:flags=neighbor -pix_fmt yuvj420p";
    show.video("cards/test.jpg", (64, 48), "30", 1, encoding, |_, x, y| opaque(quarters((64, 48), x, y)));
    show.write(SCRIPT, CARD);
    let mut command = show.small(&["frame", SCRIPT, "--at", "0s", "-o", "frame.png"], &[]);
    confine(&mut command, 1 << 30, 600);
    finish(command).ok();
    assert_quarters(&Frame::open(&show.path("frame.png")), [RED, GREEN, BLUE, YELLOW], 6, "the photo");
}

#[test]
fn a_file_that_cannot_be_read_is_told_for_what_it_is() {
    let show = TestShow::new();
    for (contents, what, cure) in [
        (&b"8BPS\0\x01\0\0\0\0\0\0"[..], "Photoshop", "PNG"),
        (b"<?xml version=\"1.0\"?><svg/>", "SVG", "PNG"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS", "git lfs pull"),
    ] {
        show.write("assets/cards/test.jpg", contents);
        show.check(CARD, &[]).exits(1).says("test.jpg").says(what).says(cure);
    }
}

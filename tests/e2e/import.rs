//! `import`: what lands where, and how well a screen is keyed.

use std::fs;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::support::*;

const SIZE: (u32, u32) = (WIDTH, HEIGHT);
pub const H264: &str = "-vf scale=out_color_matrix=bt709 -colorspace bt709 -pix_fmt yuv420p -crf 14";
pub const FRONT: &str = "assets/characters/cy/states/neutral/front-34";
pub const SKIN: Rgb = [222, 170, 140];
const HAIR: Rgb = [190, 140, 80];
pub const SHEET: Rgb = [62, 165, 84];

#[track_caller]
pub fn import(show: &TestShow, arguments: &str) -> Run {
    show.run(&["import"].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>())
}

/// Runs `ffmpeg` on generated input.
pub fn generate(show: &TestShow, options: &str) {
    show.ffmpeg(&options.split_whitespace().collect::<Vec<_>>());
}

/// Every pixel of every frame, decoded by the `ffmpeg` program.
pub fn decoded(show: &TestShow, file: &str) -> Vec<[u8; 4]> {
    let decoder = if file.ends_with(".webm") { "libvpx-vp9" } else { "png" };
    let options = "-sws_flags accurate_rnd+full_chroma_int -f rawvideo -pix_fmt rgba -".split(' ');
    show.ffmpeg(&["-c:v", decoder, "-i", file].into_iter().chain(options).collect::<Vec<_>>()).as_chunks().0.to_vec()
}

pub fn sound_of(show: &TestShow, file: &str) -> Audio {
    let bytes = show.ffmpeg(&["-i", file, "-af", "pan=mono|c0=c0", "-ar", "48000", "-f", "f32le", "-"]);
    Audio(bytes.as_chunks().0.iter().map(|sample| f32::from_le_bytes(*sample)).collect())
}

/// The true figure, and how much of each pixel it covers: a head with strands of hair, on a body with a blurred edge.
fn figure(x: u32, y: u32) -> (Rgb, f32) {
    let x = x as f32 - 160.0;
    let y = y as f32 - 70.0;
    let body = ((50.0 - x.abs()).min(y - 35.0) / 6.0).clamp(0.0, 1.0);
    let strands = (0.5 + (y.atan2(x) * 24.0).sin()).clamp(0.0, 1.0) * ((48.0 - x.hypot(y)) / 10.0).clamp(0.0, 1.0);
    match x.hypot(y) {
        ..28.0 => (SKIN, 1.0),
        ..33.0 if y < 0.0 => (HAIR, 1.0),
        _ if y < 0.0 => (HAIR, strands),
        _ => (RED, body),
    }
}

/// Three frames of the figure before a folded sheet that is twice as bright on the left, with spill and noise.
pub fn film(show: &TestShow, file: &str, sheet: Rgb) {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let noise: Vec<f32> = (0..10_007).map(|_| (random.next_u32() % 13) as f32 - 6.0).collect();
    let tint = sheet.map(|channel| f32::from(channel - sheet.iter().min().unwrap()));
    show.video(&format!("../{file}"), SIZE, "30", 3, H264, |frame, x, y| {
        let light = 1.1 - 0.55 * x as f32 / 320.0 + 0.05 * (x as f32 / 9.0).sin();
        let (colour, alpha) = figure(x, y);
        opaque([0, 1, 2].map(|channel| {
            let own = f32::from(colour[channel]) + 0.1 * tint[channel];
            let behind = f32::from(sheet[channel]) * light;
            let grain = noise[(((frame * HEIGHT + y) * WIDTH + x) as usize * 3 + channel) % noise.len()];
            (alpha * own + (1.0 - alpha) * behind + grain) as u8
        }))
    });
}

#[test]
fn a_key_matches_the_true_matte_under_uneven_light_and_leaves_no_spill() {
    let show = TestShow::empty();
    for (name, sheet, key) in
        [("green", SHEET, "auto"), ("blue", [38, 78, 185], "auto"), ("cyan", [30, 190, 200], "cyan")]
    {
        film(&show, &format!("{name}.mp4"), sheet);
        import(&show, &format!("{name}.mp4 --as cy/neutral/front-34 --key {key}")).ok().never_says("warning");
        let pixels = decoded(&show, &format!("{FRONT}/{name}.webm"));
        assert_eq!(pixels.len(), 3 * 320 * 180);
        let pairs = (0..).zip(pixels).map(|(at, pixel)| (pixel, figure(at % WIDTH, at / WIDTH % HEIGHT).1));
        let mean_error = |wanted: fn(f32) -> bool| {
            let chosen = pairs.clone().filter(|&(_, alpha)| wanted(alpha));
            let errors: Vec<f32> = chosen.map(|(pixel, alpha)| (f32::from(pixel[3]) - 255.0 * alpha).abs()).collect();
            errors.iter().sum::<f32>() / errors.len() as f32
        };
        let errors = [mean_error(|a| a == 0.0), mean_error(|a| a == 1.0), mean_error(|a| a > 0.0 && a < 1.0)];
        // A matte with no soft edges at all would be about 60 levels off on them.
        assert!(errors[0] < 1.0 && errors[1] < 1.5 && errors[2] < 25.0, "{name}: {errors:?}");
        // Red is the strongest channel of every part of the figure.
        let has_sheets_hue = |pixel: &[u8; 4]| (1..3).all(|c| sheet[c] < 150 || pixel[c] > pixel[0].saturating_add(10));
        let tinted = pairs.clone().filter(|(pixel, _)| pixel[3] > 64 && has_sheets_hue(pixel)).count();
        assert!(tinted < 30, "{name}: {tinted} pixels");
        let [red, green, blue, _] = pairs.clone().nth(70 * 320 + 160).unwrap().0;
        assert!(near([red, green, blue], SKIN, 20), "{name}: {:?}", [red, green, blue]);
    }
}

#[test]
fn a_dark_hair_one_pixel_wide_is_kept_and_a_shadow_is_not() {
    let show = TestShow::empty();
    show.video("../take.mp4", SIZE, "30", 2, H264, |_, x, y| match (x, y) {
        (130..190, 60..) | (140 | 151 | 170, 48..) => opaque([45, 32, 25]),
        _ => opaque(SHEET.map(|value| (f32::from(value) * (0.8 + x.abs_diff(195).min(40) as f32 / 200.0)) as u8)),
    });
    import(&show, "take.mp4 --as cy/neutral/front-34 --key auto").ok();
    let row = &decoded(&show, &format!("{FRONT}/take.webm"))[52 * 320..][..320];
    assert!([140, 151, 170].iter().all(|&x| row[x][3] > 200 && row[x][1] < 70), "{:?}", &row[135..175]);
    assert!(row[176..].iter().all(|pixel| pixel[3] < 16), "{:?}", &row[176..]);
}

#[test]
fn a_keyed_take_stands_in_the_room_and_its_comparison_stays_out_of_the_assets() {
    let show = TestShow::new();
    film(&show, "take.mp4", [38, 78, 185]);
    let before = files_under(&show.path("assets")).len();
    let mut from_inside = show.command(&["import", "../../take.mp4", "--as", "cy/neutral/front", "--key", "auto"]);
    from_inside.current_dir(show.path("assets/locations"));
    assert!(finish(from_inside).ok().stdout.contains("take-before-after.png"));
    assert_eq!(files_under(&show.path("assets")).len(), before + 1);

    let sheet = Frame::open(&show.path("take-before-after.png"));
    assert!(sheet.pixel(20, 20)[2] > 150 && near(sheet.at(0.53, 0.1), BLACK, 2) && near(sheet.at(0.75, 0.2), WHITE, 2));
    let frame = show.frame("@cafe\ncy: Hello.\n", "0s", &["--subtitles", "none"]);
    assert!(frame.count(|pixel| near(pixel, SKIN, 22)) > 1000);
    assert_eq!(frame.count(|[red, green, blue]| blue > red.max(green).saturating_add(20)), 0);
    import(&show, "take.mp4 --as cy/sad/side --key auto --compare assets/cards/x.png").exits(1).says("inside");
}

#[test]
fn a_photo_on_white_becomes_a_png_with_alpha() {
    let show = TestShow::empty();
    show.picture("../photo.png", SIZE, |x, y| opaque(if pillar(RED, x, y) == CLEAR { [245; 3] } else { RED }));
    import(&show, "photo.png --as cy/neutral/front-34 --key auto").exits(1).says("no green or blue screen");
    assert!(fs::read_dir(show.path("assets")).unwrap().next().is_none(), "a failed import left something");
    import(&show, "photo.png --as cy/neutral/front-34/idle --key white").ok();
    let pixels = decoded(&show, &format!("{FRONT}/idle.png"));
    assert_eq!([pixels[90 * 320 + 20][3], pixels[90 * 320 + 160][3]], [0, 255]);
}

#[test]
fn a_wall_beside_the_sheet_gets_a_warning_and_can_be_cropped_away() {
    let show = TestShow::empty();
    show.picture("../photo.png", SIZE, |x, y| match pillar(RED, x, y) {
        CLEAR => opaque(if x < 50 { [200, 190, 180] } else { SHEET }),
        figure => figure,
    });
    import(&show, "photo.png --as cy/neutral/front-34 --key auto").ok().says("--crop");
    import(&show, "photo.png --as cy/neutral/front-34 --key auto --crop 20,0,0,0 --force").ok().never_says("warning");
    let pixels = decoded(&show, &format!("{FRONT}/photo.png"));
    assert_eq!(pixels.len(), 256 * 180);
    assert_eq!(pixels[90 * 256..][..256].iter().position(|pixel| pixel[3] > 127), Some(140 - 64));
}

#[test]
fn a_trim_keeps_exactly_its_frames_and_alpha_comes_through() {
    let show = TestShow::empty();
    let numbered = |frame: u32, x, _| if x < 32 { opaque([8 * frame as u8; 3]) } else { CLEAR };
    show.video("../take.mov", (64, 36), "25", 25, "-c:v qtrle", numbered);
    import(&show, "take.mov --as cy/neutral/front-34 --from 0.2 --to 600ms").ok().never_says("warning");
    let pixels = decoded(&show, &format!("{FRONT}/take.webm"));
    let frames: Vec<_> = pixels.chunks(64 * 36).map(|frame| ((frame[4][0] + 4) / 8, frame[60][3] / 8)).collect();
    assert_eq!(frames, (5..15).map(|frame| (frame, 0)).collect::<Vec<_>>());
    import(&show, "take.mov --as cy/sad/front-34 --from 2s").exits(1).says("lasts 0:01.0");
}

#[test]
fn big_phone_footage_is_turned_upright_and_brought_down() {
    let show = TestShow::empty();
    generate(&show, "-f lavfi -i color=red:s=2560x1440:r=60 -frames:v 4 -preset ultrafast phone.mp4");
    let mut file = show.read("phone.mp4");
    let matrix = file.windows(4).position(|name| name == b"tkhd").unwrap() + 44;
    file[matrix..][..20].copy_from_slice(&[0, 1, 0, -1, 0].map(|entry: i32| (entry << 16).to_be_bytes()).concat());
    show.write("phone.mp4", file);
    import(&show, "phone.mp4 --as street/wide").ok();
    let movie = show.movie("assets/locations/street/backgrounds/wide.webm");
    assert_eq!((movie.size(), movie.frames()), ((1080, 1920), 2));
}

#[test]
fn a_clip_gives_its_sound_to_a_voice_and_keeps_it_as_a_cutaway() {
    let show = TestShow::empty();
    let beep = "aevalsrc=0.5*sin(2*PI*440*t)*gte(t\\,1):d=2";
    generate(&show, &format!("-f lavfi -i color=s=64x36:r=30:d=2 -f lavfi -i {beep} take.mp4"));
    for (place, file) in [
        ("cy/neutral/voice", "assets/characters/cy/states/neutral/audio/take.flac"),
        ("clips", "assets/clips/take.webm"),
    ] {
        import(&show, &format!("take.mp4 --as {place} --from 0.5s --to 1.5s")).ok();
        let sound = sound_of(&show, file);
        assert!((sound.seconds() - 1.0).abs() < 0.03, "{place}: {}", sound.seconds());
        assert!((sound.onset(0.0, 0.2).unwrap() - 0.5).abs() < 0.01, "{place}");
        assert!((sound.level_at(440.0, 0.6..0.9) + 6.0).abs() < 1.0, "{place}");
    }
    assert_eq!(decoded(&show, "assets/clips/take.webm").len(), 30 * 64 * 36);
}

#[test]
fn files_that_need_no_work_are_copied_to_their_places() {
    let show = TestShow::empty();
    show.tone("../it's 100%: a,b[c].WAV", 440.0, 0.5, 0.25);
    show.flat("../view.png", CYAN);
    for (source, place, file) in [
        ("it's 100%: a,b[c].WAV", "music", "music/it's 100%: a,b[c].wav"),
        ("it's 100%: a,b[c].WAV", "sfx/bang", "sfx/bang.wav"),
        ("it's 100%: a,b[c].WAV", "jingles/sting", "jingles/sting.wav"),
        ("view.png", "@park/left", "locations/park/backgrounds/left.png"),
        ("view.png", "park/exposition", "locations/park/exposition/view.png"),
        ("view.png", "cards/sky", "cards/sky.png"),
    ] {
        show.run(&["import", source, "--as", place]).ok();
        assert_eq!(show.read(&format!("assets/{file}")), show.read(source), "{place}");
    }
    assert_eq!(files_under(&show.path("assets")).len(), 6);
    import(&show, "view.png --as music/view").exits(1).says("view.png");
    show.run(&["import", "it's 100%: a,b[c].WAV", "--as", "park/right"]).exits(1).says("no picture");
}

#[test]
fn nothing_is_replaced_unasked_even_in_another_format() {
    let show = TestShow::new();
    let old = "assets/locations/cafe/backgrounds/left.png";
    let kept = show.read(old);
    generate(&show, "-f lavfi -i color=purple:s=64x36 -frames:v 1 new.jpg");
    import(&show, "new.jpg --as cafe/left").exits(1).says(old).says("--force");
    show.write("broken.jpg", &show.read("new.jpg")[..200]);
    import(&show, "broken.jpg --as cafe/left --force").exits(1).says("broken.jpg");
    import(&show, &format!("{old} --as cafe/left --crop 10,0,0,0 --force")).exits(1).says("its own import");
    assert_eq!(show.read(old), kept);

    import(&show, "new.jpg --as cafe/left --force").ok();
    assert!(!show.path(old).exists());
    assert_colour(show.frame("@cafe\nana: Hello.\n", "0s", &[]).at(0.8, 0.2), [128, 0, 128], "the new room");
}

#[test]
fn a_place_outside_the_asset_folder_is_wrong_usage() {
    let show = TestShow::empty();
    show.flat("../view.png", CYAN);
    for place in ["../x/left", "cards/../../x", "../../front-34", "cy/happy/upside-down"] {
        import(&show, &format!("view.png --as {place}")).exits(2).says("front-34");
    }
    assert_eq!(files_under(&show.root()), [show.path("view.png")]);
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_nothing_behind() {
    let show = TestShow::empty();
    generate(&show, "-f lavfi -i color=s=640x360:r=1/600:d=1200 long.mp4");
    let mut running = Running::start(show.command(&["import", "long.mp4", "--as", "cy/neutral/front-34"]));
    running.until("it has started on the frames", |running| running.stderr().contains("importing"));
    running.signal(libc::SIGINT);
    assert!(!running.finish().status.success());
    assert!(fs::read_dir(show.path("assets")).unwrap().next().is_none());
}

//! `import`: what lands where, and how well a screen is keyed.

use std::fs;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::studio::*;

const SIZE: (u32, u32) = (WIDTH, HEIGHT);
const H264: &str = "-vf scale=out_color_matrix=bt709 -colorspace bt709 -pix_fmt yuv420p -crf 14";
const FRONT: &str = "assets/characters/cy/states/neutral/front-34";
const SKIN: Rgb = [222, 170, 140];
const HAIR: Rgb = [190, 140, 80];
const SHEET: Rgb = [62, 165, 84];

#[track_caller]
fn import(studio: &Studio, arguments: &str) -> Run {
    studio.run(&["import"].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>())
}

/// Runs `ffmpeg` on generated input.
fn generate(studio: &Studio, options: &str) {
    studio.ffmpeg(&options.split_whitespace().collect::<Vec<_>>());
}

/// Every pixel of every frame, decoded by the `ffmpeg` program.
fn decoded(studio: &Studio, file: &str) -> Vec<[u8; 4]> {
    let decoder = if file.ends_with(".webm") { "libvpx-vp9" } else { "png" };
    let options = "-sws_flags accurate_rnd+full_chroma_int -f rawvideo -pix_fmt rgba -".split(' ');
    studio.ffmpeg(&["-c:v", decoder, "-i", file].into_iter().chain(options).collect::<Vec<_>>()).as_chunks().0.to_vec()
}

fn sound_of(studio: &Studio, file: &str) -> Audio {
    let bytes = studio.ffmpeg(&["-i", file, "-af", "pan=mono|c0=c0", "-ar", "48000", "-f", "f32le", "-"]);
    Audio(bytes.as_chunks().0.iter().map(|sample| f32::from_le_bytes(*sample)).collect())
}

/// The true figure, and how much of each pixel it covers: a head with strands of hair, on a body with a blurred edge.
fn figure(x: u32, y: u32) -> (Rgb, f32) {
    let (x, y) = (x as f32 - 160.0, y as f32 - 70.0);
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
fn film(studio: &Studio, file: &str, sheet: Rgb) {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let noise: Vec<f32> = (0..10_007).map(|_| (random.next_u32() % 13) as f32 - 6.0).collect();
    let tint = sheet.map(|channel| f32::from(channel - sheet.iter().min().unwrap()));
    studio.video(&format!("../{file}"), SIZE, "30", 3, H264, |frame, x, y| {
        let light = 1.1 - 0.55 * x as f32 / 320.0 + 0.05 * (x as f32 / 9.0).sin();
        let (colour, alpha) = figure(x, y);
        opaque([0, 1, 2].map(|channel| {
            let (own, behind) = (f32::from(colour[channel]) + 0.1 * tint[channel], f32::from(sheet[channel]) * light);
            let grain = noise[(((frame * HEIGHT + y) * WIDTH + x) as usize * 3 + channel) % noise.len()];
            (alpha * own + (1.0 - alpha) * behind + grain) as u8
        }))
    });
}

#[test]
fn a_key_matches_the_true_matte_under_uneven_light_and_leaves_no_spill() {
    let studio = Studio::empty();
    for (name, sheet, key) in
        [("green", SHEET, "auto"), ("blue", [38, 78, 185], "auto"), ("cyan", [30, 190, 200], "cyan")]
    {
        film(&studio, &format!("{name}.mp4"), sheet);
        import(&studio, &format!("{name}.mp4 --as cy/neutral/front-34 --key {key}")).ok().never_says("warning");
        let pixels = decoded(&studio, &format!("{FRONT}/{name}.webm"));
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
    let studio = Studio::empty();
    studio.video("../take.mp4", SIZE, "30", 2, H264, |_, x, y| match (x, y) {
        (130..190, 60..) | (140 | 151 | 170, 48..) => opaque([45, 32, 25]),
        _ => opaque(SHEET.map(|value| (f32::from(value) * (0.8 + x.abs_diff(195).min(40) as f32 / 200.0)) as u8)),
    });
    import(&studio, "take.mp4 --as cy/neutral/front-34 --key auto").ok();
    let row = &decoded(&studio, &format!("{FRONT}/take.webm"))[52 * 320..][..320];
    assert!([140, 151, 170].iter().all(|&x| row[x][3] > 200 && row[x][1] < 70), "{:?}", &row[135..175]);
    assert!(row[176..].iter().all(|pixel| pixel[3] < 16), "{:?}", &row[176..]);
}

#[test]
fn a_keyed_take_stands_in_the_room_and_its_comparison_stays_out_of_the_assets() {
    let studio = Studio::new();
    film(&studio, "take.mp4", [38, 78, 185]);
    let before = files_under(&studio.path("assets")).len();
    let mut from_inside = studio.command(&["import", "../../take.mp4", "--as", "cy/neutral/front", "--key", "auto"]);
    from_inside.current_dir(studio.path("assets/locations"));
    assert!(finish(from_inside).ok().stdout.contains("take-before-after.png"));
    assert_eq!(files_under(&studio.path("assets")).len(), before + 1);

    let sheet = Frame::open(&studio.path("take-before-after.png"));
    assert!(sheet.pixel(20, 20)[2] > 150 && near(sheet.at(0.53, 0.1), BLACK, 2) && near(sheet.at(0.75, 0.2), WHITE, 2));
    let frame = studio.frame("@cafe\ncy: Hello.\n", "0s", &["--subtitles", "none"]);
    assert!(frame.count(|pixel| near(pixel, SKIN, 22)) > 1000);
    assert_eq!(frame.count(|[red, green, blue]| blue > red.max(green).saturating_add(20)), 0);
    import(&studio, "take.mp4 --as cy/sad/side --key auto --compare assets/cards/x.png").exits(1).says("inside");
}

#[test]
fn a_photo_on_white_becomes_a_png_with_alpha() {
    let studio = Studio::empty();
    studio.picture("../photo.png", SIZE, |x, y| opaque(if pillar(RED, x, y) == CLEAR { [245; 3] } else { RED }));
    import(&studio, "photo.png --as cy/neutral/front-34 --key auto").exits(1).says("no green or blue screen");
    assert!(fs::read_dir(studio.path("assets")).unwrap().next().is_none(), "a failed import left something");
    import(&studio, "photo.png --as cy/neutral/front-34/idle --key white").ok();
    let pixels = decoded(&studio, &format!("{FRONT}/idle.png"));
    assert_eq!([pixels[90 * 320 + 20][3], pixels[90 * 320 + 160][3]], [0, 255]);
}

#[test]
fn a_wall_beside_the_sheet_gets_a_warning_and_can_be_cropped_away() {
    let studio = Studio::empty();
    studio.picture("../photo.png", SIZE, |x, y| match pillar(RED, x, y) {
        CLEAR => opaque(if x < 50 { [200, 190, 180] } else { SHEET }),
        figure => figure,
    });
    import(&studio, "photo.png --as cy/neutral/front-34 --key auto").ok().says("--crop");
    import(&studio, "photo.png --as cy/neutral/front-34 --key auto --crop 20,0,0,0 --force").ok().never_says("warning");
    let pixels = decoded(&studio, &format!("{FRONT}/photo.png"));
    assert_eq!(pixels.len(), 256 * 180);
    assert_eq!(pixels[90 * 256..][..256].iter().position(|pixel| pixel[3] > 127), Some(140 - 64));
}

#[test]
fn a_trim_keeps_exactly_its_frames_and_alpha_comes_through() {
    let studio = Studio::empty();
    let numbered = |frame: u32, x, _| if x < 32 { opaque([8 * frame as u8; 3]) } else { CLEAR };
    studio.video("../take.mov", (64, 36), "25", 25, "-c:v qtrle", numbered);
    import(&studio, "take.mov --as cy/neutral/front-34 --from 0.2 --to 600ms").ok().never_says("warning");
    let pixels = decoded(&studio, &format!("{FRONT}/take.webm"));
    let frames: Vec<_> = pixels.chunks(64 * 36).map(|frame| ((frame[4][0] + 4) / 8, frame[60][3] / 8)).collect();
    assert_eq!(frames, (5..15).map(|frame| (frame, 0)).collect::<Vec<_>>());
    import(&studio, "take.mov --as cy/sad/front-34 --from 2s").exits(1).says("lasts 0:01.0");
}

#[test]
fn big_phone_footage_is_turned_upright_and_brought_down() {
    let studio = Studio::empty();
    generate(&studio, "-f lavfi -i color=red:s=2560x1440:r=60 -frames:v 4 -preset ultrafast phone.mp4");
    let mut file = studio.read("phone.mp4");
    let matrix = file.windows(4).position(|name| name == b"tkhd").unwrap() + 44;
    file[matrix..][..20].copy_from_slice(&[0, 1, 0, -1, 0].map(|entry: i32| (entry << 16).to_be_bytes()).concat());
    studio.write("phone.mp4", file);
    import(&studio, "phone.mp4 --as street/wide").ok();
    let movie = studio.movie("assets/locations/street/backgrounds/wide.webm");
    assert_eq!((movie.size(), movie.frames()), ((1080, 1920), 2));
}

#[test]
fn a_clip_gives_its_sound_to_a_voice_and_keeps_it_as_a_cutaway() {
    let studio = Studio::empty();
    let beep = "aevalsrc=0.5*sin(2*PI*440*t)*gte(t\\,1):d=2";
    generate(&studio, &format!("-f lavfi -i color=s=64x36:r=30:d=2 -f lavfi -i {beep} take.mp4"));
    for (place, file) in [
        ("cy/neutral/voice", "assets/characters/cy/states/neutral/audio/take.ogg"),
        ("clips", "assets/clips/take.webm"),
    ] {
        import(&studio, &format!("take.mp4 --as {place} --from 0.5s --to 1.5s")).ok();
        let sound = sound_of(&studio, file);
        assert!((sound.seconds() - 1.0).abs() < 0.03, "{place}: {}", sound.seconds());
        assert!((sound.onset(0.0, 0.2).unwrap() - 0.5).abs() < 0.01, "{place}");
        assert!((sound.level_at(440.0, 0.6..0.9) + 6.0).abs() < 1.0, "{place}");
    }
    assert_eq!(decoded(&studio, "assets/clips/take.webm").len(), 30 * 64 * 36);
}

#[test]
fn files_that_need_no_work_are_copied_to_their_places() {
    let studio = Studio::empty();
    studio.tone("../it's 100%: a,b[c].WAV", 440.0, 0.5, 0.25);
    studio.flat("../view.png", CYAN);
    for (source, place, file) in [
        ("it's 100%: a,b[c].WAV", "music", "music/it's 100%: a,b[c].wav"),
        ("it's 100%: a,b[c].WAV", "sfx/bang", "sfx/bang.wav"),
        ("it's 100%: a,b[c].WAV", "jingles/sting", "jingles/sting.wav"),
        ("view.png", "@park/left", "locations/park/backgrounds/left.png"),
        ("view.png", "park/exposition", "locations/park/exposition/view.png"),
        ("view.png", "cards/sky", "cards/sky.png"),
    ] {
        studio.run(&["import", source, "--as", place]).ok();
        assert_eq!(studio.read(&format!("assets/{file}")), studio.read(source), "{place}");
    }
    assert_eq!(files_under(&studio.path("assets")).len(), 6);
    import(&studio, "view.png --as music/view").exits(1).says("view.png");
    studio.run(&["import", "it's 100%: a,b[c].WAV", "--as", "park/right"]).exits(1).says("no picture");
}

#[test]
fn nothing_is_replaced_unasked_even_in_another_format() {
    let studio = Studio::new();
    let old = "assets/locations/cafe/backgrounds/left.png";
    let kept = studio.read(old);
    generate(&studio, "-f lavfi -i color=purple:s=64x36 -frames:v 1 new.jpg");
    import(&studio, "new.jpg --as cafe/left").exits(1).says(old).says("--force");
    studio.write("broken.jpg", &studio.read("new.jpg")[..200]);
    import(&studio, "broken.jpg --as cafe/left --force").exits(1).says("broken.jpg");
    import(&studio, &format!("{old} --as cafe/left --crop 10,0,0,0 --force")).exits(1).says("its own import");
    assert_eq!(studio.read(old), kept);

    import(&studio, "new.jpg --as cafe/left --force").ok();
    assert!(!studio.path(old).exists());
    assert_colour(studio.frame("@cafe\nana: Hello.\n", "0s", &[]).at(0.8, 0.2), [128, 0, 128], "the new room");
}

#[test]
fn a_place_outside_the_asset_folder_is_wrong_usage() {
    let studio = Studio::empty();
    studio.flat("../view.png", CYAN);
    for place in ["../x/left", "cards/../../x", "../../front-34", "cy/happy/upside-down"] {
        import(&studio, &format!("view.png --as {place}")).exits(2).says("front-34");
    }
    assert_eq!(files_under(&studio.root()), [studio.path("view.png")]);
}

#[test]
fn ctrl_c_leaves_nothing_behind() {
    let studio = Studio::empty();
    generate(&studio, "-f lavfi -i color=s=640x360:r=1/600:d=1200 long.mp4");
    let mut running = Running::start(studio.command(&["import", "long.mp4", "--as", "cy/neutral/front-34"]));
    running.until("it has started on the frames", |running| running.stderr().contains("importing"));
    running.signal(libc::SIGINT);
    assert!(!running.finish().status.success());
    assert!(fs::read_dir(studio.path("assets")).unwrap().next().is_none());
}

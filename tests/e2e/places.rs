//! The sound of locations: ambience and acoustics.

use serde_json::Value;

use crate::support::*;

const SMALL: &[&str] = &["--size", "64x36", "--fps", "10"];

fn two_places() -> TestShow {
    let show = TestShow::new();
    show.location("park", [GREEN; 3]);
    show.tone("locations/cafe/ambience/hum.wav", 1010.0, 1.3, 0.3);
    show.tone("locations/park/ambience/hum.wav", 1500.0, 1.7, 0.02);
    show
}

/// Each sound that is not ambience, as its bus and its acoustics.
fn acoustics(show: &TestShow, script: &str) -> Vec<String> {
    show.write(SCRIPT, script);
    let timeline = show.run(&["timeline", SCRIPT, "--json"]).ok().json();
    let sounds = timeline["sounds"].as_array().unwrap().iter().filter(|sound| sound["bus"] != "ambience");
    let text = |value: &Value| value.as_str().unwrap_or("dry").to_owned();
    sounds.map(|sound| format!("{} {}", text(&sound["bus"]), text(&sound["acoustics"]["kind"]))).collect()
}

#[test]
fn ambience_lies_under_its_scene_and_crossfades_into_the_next() {
    let script = "@cafe\nana: Hello.\n[pause: 3s]\n@park\n[pause: 3s]\n[title-card]\ntext: End\nduration: 2s\n";
    let movie = two_places().render(script, SMALL);
    let audio = movie.audio();
    let around = |hertz, time: f64| audio.level_at(hertz, time - 0.05..time + 0.05);
    for tenth in 12..35 {
        let level = around(1010.0, f64::from(tenth) / 10.0);
        assert!((level + 35.5).abs() < 1.5, "{level} dB at {tenth} tenths");
    }
    // The cut is at 4 s.
    for (hertz, full, gone) in [(1010.0, 3.3, 4.7), (1500.0, 4.7, 3.3)] {
        assert!((around(hertz, full) - around(hertz, 4.0) - 3.0).abs() < 1.0, "{hertz} Hz");
        assert!(around(hertz, gone) < -70.0, "{hertz} Hz");
    }
    assert_eq!(audio.peak(7.7..8.9), 0.0, "a title card is in no place");
}

#[test]
fn an_episode_of_ambience_alone_stays_quiet() {
    let movie = two_places().render("@cafe\nana: ...\n", &[SMALL, &["--loudness", "-14"]].concat());
    assert!((movie.audio().level_at(1010.0, 0.5..1.5) + 35.0).abs() < 1.0);
}

#[test]
fn acoustics_colour_voices_and_effects_but_not_music_or_the_narrator() {
    let show = two_places();
    show.write("assets/locations/cafe/location.toml", "Acoustics: Hall");
    show.write("assets/locations/park/location.toml", "acoustics = \"outdoors\"");
    for file in ["characters/narrator/states/neutral/audio/a.wav", "music/tune.wav", "sfx/bell.wav"] {
        show.tone(file, 800.0, 3.0, 0.3);
    }
    let script = "@cafe\n[music: tune]\n[sfx: bell, loop]\nana: One.\n[narrator] Two.\n@park\nbo: Three.\n";
    let expected = ["music dry", "sfx hall", "voice hall", "voice dry", "sfx outdoors", "voice outdoors"];
    assert_eq!(acoustics(&show, script), expected);
}

#[test]
fn an_impulse_response_is_heard_and_a_new_one_is_not_hidden_by_the_cache() {
    let show = TestShow::new();
    show.write("assets/locations/cafe/location.toml", "acoustics = \"Canyon\"");
    for (echo, heard, quiet) in [(1.0, 1.1..1.4, 2.1..2.4), (2.0, 2.1..2.4, 1.1..1.4)] {
        let mut response = vec![0.0; 110_000];
        response[0] = 0.8;
        response[(echo * 44_100.0) as usize] = 0.4;
        show.wav("locations/cafe/canyon.wav", 44_100, 1, &response);
        let movie = show.render("@cafe\nana: Hello.\n[pause: 2s]\n", SMALL);
        let audio = movie.audio();
        let fall = audio.level_at(440.0, 0.1..0.4) - audio.level_at(440.0, heard);
        assert!((fall - 6.0).abs() < 1.0 && audio.peak(quiet) < 0.001, "an echo {fall} dB down");
    }
}

#[test]
fn a_faulty_location_is_reported_only_to_a_script_that_goes_there() {
    let show = two_places();
    show.tone("locations/park/long.wav", 500.0, 30.5, 0.3);
    show.tone("locations/park/hush.wav", 500.0, 0.5, 0.0);
    show.write("assets/locations/park/cut.wav", "RIFF");
    let check = |value: &str| {
        show.write("assets/locations/park/location.toml", format!("# Outside\nacoustics = {value}"));
        show.check("@park\nana: Hello.\n", &[])
    };
    check("cave").exits(1).says("location.toml:2: `acoustics` cannot be `cave`").says("`long.wav`");
    show.check("@cafe\nana: Hello.\n", &[]).ok();
    check("long").exits(1).says("the limit is 30 s");
    check("cut").exits(1).says("locations/park/cut.wav");
    check("hush.wav").ok().says("`locations/park/hush.wav` is silent");
}

#[test]
fn the_demo_is_hardly_ever_silent() {
    let show = TestShow::empty();
    let plan = show.timeline_of(&in_repository("sample-scripts/mvp.foreigners"), &[]);
    let is_heard = |frame: &usize| plan.sounds.iter().any(|sound| (sound.start..sound.end).contains(&(frame * 1600)));
    let heard = (0..plan.frames).filter(is_heard).count();
    assert!(100 * heard > 97 * plan.frames, "{heard} of {} frames", plan.frames);
}

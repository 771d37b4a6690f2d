//! Asset folders as they are found in the wild, and the fences around them.

use std::fs;
use std::io::ErrorKind;
use std::net::TcpListener;
#[cfg(unix)]
use std::{os::unix::fs::symlink, process::Command};

use crate::support::*;

const ANA: &str = "characters/ana/states/neutral";

#[cfg(unix)]
#[test]
fn litter_and_empty_placeholders_are_never_picked() {
    let show = TestShow::new();
    let script = dialogue(20) + "@pier\nana: Here.\n";
    show.location("pier", [CYAN; 3]);
    let clean = show.timeline(&script, &[]);
    let folders =
        ["", "characters", "characters/ana/states", "locations/cafe/backgrounds", "locations/pier/exposition"];
    for folder in folders.map(String::from).into_iter().chain([format!("{ANA}/front-34"), format!("{ANA}/audio")]) {
        for litter in [".DS_Store", "._a.png", "._a.wav", "._left.png", "Thumbs.db", "desktop.ini", "notes.txt"] {
            show.write(&format!("assets/{folder}/{litter}"), b"\0\x05\x16\x07 litter");
        }
        for placeholder in [".gitkeep", "todo.png", "todo.webm", "todo.wav", "left.jpg"] {
            show.write(&format!("assets/{folder}/{placeholder}"), "");
        }
    }
    show.write("assets/jingles/todo.mp3", "");
    let mut pipe = Command::new("mkfifo");
    pipe.arg(show.asset(&format!("{ANA}/front-34/pipe.png")));
    finish(pipe).ok();
    assert_eq!(show.timeline(&script, &[]), clean);
    show.check(&script, &[]).ok();
}

#[test]
fn extensions_can_be_in_any_case() {
    let show = TestShow::empty();
    show.flat("locations/cafe/backgrounds/left.PNG", GREEN);
    show.clip(&format!("{ANA}/video/front-34.WebM"), 2, |_, x, y| pillar(RED, x, y));
    show.tone(&format!("{ANA}/audio/A.WAV"), 440.0, 2.0, 0.25);
    assert_ana_at_the_cafe(&show.render(&dialogue(1), &["--strict"]));
}

#[track_caller]
fn assert_ana_at_the_cafe(movie: &Movie) {
    assert_colour(movie.frame(5).at(0.33, 0.5), RED, "ana");
    assert_colour(movie.frame(5).at(0.6, 0.3), GREEN, "the cafe");
    assert!(movie.audio().level_at(440.0, 0.1..0.7) > -25.0, "ana is mute");
}

#[cfg(unix)]
#[test]
fn symlinks_are_followed_and_loops_of_them_are_harmless() {
    let show = TestShow::new();
    for (asset, elsewhere) in [("locations/cafe/backgrounds/left.png", "room"), ("characters/ana", "shared-ana")] {
        fs::rename(show.asset(asset), show.path(elsewhere)).unwrap();
        symlink(show.path(elsewhere), show.asset(asset)).unwrap();
    }
    let links = [
        ("..", "characters/everyone"),
        (".", "characters/bo/states/again"),
        ("..", "music/up"),
        (".", "sfx/here"),
        (".", "sfx/there"),
        ("self.png", "characters/bo/states/neutral/back-34/self.png"),
        ("gone.png", "characters/bo/states/neutral/front-34/dangling.png"),
    ];
    links.iter().for_each(|(target, link)| symlink(target, show.asset(link)).unwrap());
    assert_ana_at_the_cafe(&show.render(&dialogue(4), &[]));
}

#[cfg(unix)]
#[test]
fn sounds_may_be_sorted_into_folders() {
    let show = TestShow::new();
    let files = ["sfx/slam.wav", "sfx/doors/slam.wav", "sfx/doors/old/creak.wav", "jingles/retired/sting.wav"];
    for file in files {
        fs::copy(show.asset(&format!("{ANA}/audio/a.wav")), show.asset(file)).unwrap();
    }
    symlink(show.asset("locations/cafe"), show.asset("locations/annex")).unwrap();
    let script = "@cafe\n[sfx: slam] [sfx: doors/slam.ogg] [sfx: creak]\nana: One.\n@annex\nana: Two.\n";
    let plan = show.timeline(script, &["--strict"]);
    assert_eq!(
        plan.on_bus("sfx").iter().map(|sound| &sound.asset).collect::<Vec<_>>(),
        files[..3].iter().collect::<Vec<_>>()
    );
    assert!(plan.on_bus("jingle").is_empty());
}

#[test]
fn paths_may_hold_spaces_quotes_percent_signs_and_colons() {
    let show = TestShow::new();
    let odd = "pipe:0 it's \"100%\" %03d";
    fs::remove_dir_all(show.asset(ANA)).unwrap();
    show.clip(&format!("{ANA}/front-34/{odd}.webm"), 2, |_, x, y| pillar(RED, x, y));
    show.tone(&format!("{ANA}/audio/{odd}.wav"), 440.0, 2.0, 0.25);
    let script = format!("{odd}/{odd}.foreigners");
    let output = format!("{odd}.mp4");
    show.write(&script, dialogue(1));
    fs::rename(show.path("assets"), show.path(odd).join("assets")).unwrap();
    finish(show.small(&["render", &script, "-o", &output], &["--cache-dir", &format!("{odd}/cache")])).ok();
    assert_ana_at_the_cafe(&show.movie(&output));
}

#[test]
fn the_asset_folder_is_the_nearest_one_above_the_script_unless_it_is_named() {
    let show = TestShow::new();
    show.write("season-1/drafts/pilot.foreigners", dialogue(1));
    let mut command = show.command(&["check", "pilot.foreigners"]);
    command.current_dir(show.path("season-1/drafts"));
    finish(command).ok();

    let script = "season-1/drafts/pilot.foreigners";
    show.write("season-1/assets/characters/.gitkeep", "");
    show.run(&["check", script]).exits(1).says("`ana`");
    show.run(&["check", script, "--assets", "assets"]).ok();
    show.run(&["check", script, "--assets", "nowhere"]).exits(1).says("nowhere");
}

#[test]
fn a_corrupt_or_truncated_file_is_named_before_anything_is_rendered() {
    let show = TestShow::new();
    let state = "characters/bo/states/late";
    show.character("bo", "late", CYAN, 660.0);
    show.clip(&format!("{state}/back-34/b.webm"), 30, |n, x, y| plaid(x + n, y));
    fs::remove_file(show.asset(&format!("{state}/back-34/a.png"))).unwrap();
    show.picture("../room.png", (WIDTH, HEIGHT), plaid);
    let room = "locations/pier/backgrounds/left.jpg";
    image::open(show.path("room.png")).unwrap().into_rgb8().save(show.asset(room)).unwrap();
    show.tone("music/theme.wav", 220.0, 1.0, 0.2);
    let script = dialogue(6) + "@pier\n[music: theme]\nbo: [late] Now.\nana: Yes.\n";
    show.check(&script, &[]).ok();

    let [still, clip, voice] =
        ["front-34/a.png", "back-34/b.webm", "audio/a.wav"].map(|file| format!("{state}/{file}"));
    for asset in [&still, &clip, &voice, room, "music/theme.wav"] {
        let whole = fs::read(show.asset(asset)).unwrap();
        // A WAV that has lost its end is as good as a shorter one; it is cut inside its header.
        let kept = if asset.ends_with(".wav") { 30 } else { whole.len() / 2 };
        for broken in [&whole[..kept], b"Not found on this server, and nothing like a picture or a sound."] {
            fs::write(show.asset(asset), broken).unwrap();
            show.check(&script, &[]).exits(1).says(asset);
            show.try_render(&script, &[]).exits(1).says(asset);
            assert_eq!(show.segments().len(), 0, "work was done before {asset} was looked at");
        }
        show.check(&dialogue(6), &[]).ok();
        fs::write(show.asset(asset), whole).unwrap();
    }
}

#[test]
fn no_name_in_a_script_reaches_outside_the_asset_folder() {
    let show = TestShow::new();
    show.tone("../outside.wav", 1200.0, 1.0, 0.25);
    show.flat("../outside.png", ORANGE);
    show.location("../../outside", [ORANGE; 3]);
    show.character("../../outside", "neutral", ORANGE, 1200.0);
    for folder in ["music", "sfx", "jingles", "cards"] {
        fs::create_dir(show.asset(folder)).unwrap();
    }
    let absolute = show.path("outside").display().to_string();
    let mut lines = vec!["ana: [../../../../outside/states/neutral] Hello.".to_owned()];
    for name in ["../../outside", "../outside", &absolute] {
        lines.extend([format!("@{name}"), format!("{name}: Hello."), format!("[music: {name}]")]);
        lines.extend([format!("[sfx: {name}.wav]"), format!("[transition]\njingle: {name}\n")]);
        lines.push(format!("[title-card]\ntext: Hello\nbackground: {name}.png\n"));
    }
    for line in lines {
        show.write(SCRIPT, format!("@cafe\n{line}\nana: Hello.\n"));
        let run = show.run(&["timeline", SCRIPT, "--json"]).says(SCRIPT);
        if run.status.success() {
            let plan: Plan = serde_json::from_value(run.json()).unwrap();
            let pictures = plan.shots.iter().flat_map(|shot| &shot.layers).filter_map(|layer| layer.asset.as_ref());
            let mut assets = pictures.chain(plan.sounds.iter().map(|sound| &sound.asset));
            assert!(assets.all(|asset| !asset.contains("outside")), "{run}");
        } else {
            run.exits(1);
        }
    }
}

#[test]
fn an_asset_is_never_read_as_a_playlist() {
    let show = TestShow::new();
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let url = format!("http://{}/part.ts", server.local_addr().unwrap());
    let playlists = [
        "ffconcat version 1.0\nfile part.bin\n".to_owned(),
        format!("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{url}\n#EXT-X-ENDLIST\n"),
    ];
    show.clip("locations/pier/backgrounds/part.bin", 2, |_, _, _| opaque(CYAN));
    show.tone("music/part.bin", 220.0, 1.0, 0.2);
    let uses = [("locations/pier/backgrounds/left.mp4", "@pier"), ("music/theme.m4a", "@cafe\n[music: theme]")];
    for (asset, opening) in uses {
        for playlist in &playlists {
            fs::write(show.asset(asset), playlist).unwrap();
            show.try_render(&format!("{opening}\nana: Hello.\n"), &[]).exits(1).says(asset);
        }
    }
    assert_eq!(server.accept().unwrap_err().kind(), ErrorKind::WouldBlock, "something connected");
}

#[cfg(unix)]
#[test]
fn no_output_overwrites_an_input() {
    let show = TestShow::new();
    let still = "assets/locations/cafe/backgrounds/left.png";
    let video = "assets/locations/pier/backgrounds/left.mp4";
    show.video(&video["assets/".len()..], (64, 36), "30", 2, "-pix_fmt yuv420p", |_, _, _| opaque(CYAN));
    show.write("act-2.foreigners", "@pier\nana: Here.\n");
    show.write(SCRIPT, "@cafe\nana: Hello.\ninclude \"act-2.foreigners\"\n");
    symlink("assets/locations", show.path("places")).unwrap();
    let contents = || [SCRIPT, "act-2.foreigners", still, video].map(|input| show.read(input));
    let before = contents();
    let attempts: [&[&str]; 7] = [
        &["render", SCRIPT, "-o", SCRIPT],
        &["render", SCRIPT, "-o", "assets/../act-2.foreigners"],
        &["render", SCRIPT, "-o", video],
        &["render", SCRIPT, "-o", "places/pier/backgrounds/left.mp4"],
        &["render", SCRIPT, "-o", "out.mp4", "--srt", SCRIPT],
        &["render", SCRIPT, "-o", "out.mp4", "--vtt", "act-2.foreigners"],
        &["frame", SCRIPT, "--at", "0s", "-o", still],
    ];
    for attempt in attempts {
        let name = attempt.last().unwrap().rsplit('/').next().unwrap();
        let run = finish(show.small(attempt, &[])).says("error").says(name);
        assert!(matches!(run.status.code(), Some(1 | 2)) && contents() == before, "{run}");
    }
}

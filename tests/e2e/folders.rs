//! Asset folders as they are found in the wild, and the fences around them.

use std::fs;
use std::io::ErrorKind;
use std::net::TcpListener;
use std::os::unix::fs::symlink;
use std::process::Command;

use crate::studio::*;

const ANA: &str = "characters/ana/states/neutral";

#[test]
fn litter_and_empty_placeholders_are_never_picked() {
    let studio = Studio::new();
    let script = dialogue(20) + "@pier\nana: Here.\n";
    studio.location("pier", [CYAN; 3]);
    let clean = studio.timeline(&script, &[]);
    let folders =
        ["", "characters", "characters/ana/states", "locations/cafe/backgrounds", "locations/pier/exposition"];
    for folder in folders.map(String::from).into_iter().chain([format!("{ANA}/front-34"), format!("{ANA}/audio")]) {
        for litter in [".DS_Store", "._a.png", "._a.wav", "._left.png", "Thumbs.db", "desktop.ini", "notes.txt"] {
            studio.write(&format!("assets/{folder}/{litter}"), b"\0\x05\x16\x07 litter");
        }
        for placeholder in [".gitkeep", "todo.png", "todo.webm", "todo.wav", "left.jpg"] {
            studio.write(&format!("assets/{folder}/{placeholder}"), "");
        }
    }
    studio.write("assets/jingles/todo.mp3", "");
    let mut pipe = Command::new("mkfifo");
    pipe.arg(studio.asset(&format!("{ANA}/front-34/pipe.png")));
    finish(pipe).ok();
    assert_eq!(studio.timeline(&script, &[]), clean);
    studio.check(&script, &[]).ok();
}

#[test]
fn extensions_can_be_in_any_case() {
    let studio = Studio::empty();
    studio.flat("locations/cafe/backgrounds/left.PNG", GREEN);
    studio.clip(&format!("{ANA}/video/front-34.WebM"), 2, |_, x, y| pillar(RED, x, y));
    studio.tone(&format!("{ANA}/audio/A.WAV"), 440.0, 2.0, 0.25);
    assert_ana_at_the_cafe(&studio.render(&dialogue(1), &["--strict"]));
}

#[track_caller]
fn assert_ana_at_the_cafe(movie: &Movie) {
    assert_colour(movie.frame(5).at(0.33, 0.5), RED, "ana");
    assert_colour(movie.frame(5).at(0.6, 0.3), GREEN, "the cafe");
    assert!(movie.audio().level_at(440.0, 0.1..0.7) > -25.0, "ana is mute");
}

#[test]
fn symlinks_are_followed_and_loops_of_them_are_harmless() {
    let studio = Studio::new();
    for (asset, elsewhere) in [("locations/cafe/backgrounds/left.png", "room"), ("characters/ana", "shared-ana")] {
        fs::rename(studio.asset(asset), studio.path(elsewhere)).unwrap();
        symlink(studio.path(elsewhere), studio.asset(asset)).unwrap();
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
    links.iter().for_each(|(target, link)| symlink(target, studio.asset(link)).unwrap());
    assert_ana_at_the_cafe(&studio.render(&dialogue(4), &[]));
}

#[test]
fn sounds_may_be_sorted_into_folders() {
    let studio = Studio::new();
    let files = ["sfx/slam.wav", "sfx/doors/slam.wav", "sfx/doors/old/creak.wav", "jingles/retired/sting.wav"];
    for file in files {
        fs::copy(studio.asset(&format!("{ANA}/audio/a.wav")), studio.asset(file)).unwrap();
    }
    symlink(studio.asset("locations/cafe"), studio.asset("locations/annex")).unwrap();
    let script = "@cafe\n[sfx: slam] [sfx: doors/slam.ogg] [sfx: creak]\nana: One.\n@annex\nana: Two.\n";
    let plan = studio.timeline(script, &["--strict"]);
    assert_eq!(
        plan.on_bus("sfx").iter().map(|sound| &sound.asset).collect::<Vec<_>>(),
        files[..3].iter().collect::<Vec<_>>()
    );
    assert!(plan.on_bus("jingle").is_empty());
}

#[test]
fn paths_may_hold_spaces_quotes_percent_signs_and_colons() {
    let studio = Studio::new();
    let odd = "pipe:0 it's \"100%\" %03d";
    fs::remove_dir_all(studio.asset(ANA)).unwrap();
    studio.clip(&format!("{ANA}/front-34/{odd}.webm"), 2, |_, x, y| pillar(RED, x, y));
    studio.tone(&format!("{ANA}/audio/{odd}.wav"), 440.0, 2.0, 0.25);
    let (script, output) = (format!("{odd}/{odd}.foreigners"), format!("{odd}.mp4"));
    studio.write(&script, dialogue(1));
    fs::rename(studio.path("assets"), studio.path(odd).join("assets")).unwrap();
    finish(studio.small(&["render", &script, "-o", &output], &["--cache-dir", &format!("{odd}/cache")])).ok();
    assert_ana_at_the_cafe(&studio.movie(&output));
}

#[test]
fn the_asset_folder_is_the_nearest_one_above_the_script_unless_it_is_named() {
    let studio = Studio::new();
    studio.write("season-1/drafts/pilot.foreigners", dialogue(1));
    let mut command = studio.command(&["check", "pilot.foreigners"]);
    command.current_dir(studio.path("season-1/drafts"));
    finish(command).ok();

    let script = "season-1/drafts/pilot.foreigners";
    studio.write("season-1/assets/characters/.gitkeep", "");
    studio.run(&["check", script]).exits(1).says("`ana`");
    studio.run(&["check", script, "--assets", "assets"]).ok();
    studio.run(&["check", script, "--assets", "nowhere"]).exits(1).says("nowhere");
}

#[test]
fn a_corrupt_or_truncated_file_is_named_before_anything_is_rendered() {
    let studio = Studio::new();
    let state = "characters/bo/states/late";
    studio.character("bo", "late", CYAN, 660.0);
    studio.clip(&format!("{state}/back-34/b.webm"), 30, |n, x, y| plaid(x + n, y));
    fs::remove_file(studio.asset(&format!("{state}/back-34/a.png"))).unwrap();
    studio.picture("../room.png", (WIDTH, HEIGHT), plaid);
    let room = "locations/pier/backgrounds/left.jpg";
    image::open(studio.path("room.png")).unwrap().into_rgb8().save(studio.asset(room)).unwrap();
    studio.tone("music/theme.wav", 220.0, 1.0, 0.2);
    let script = dialogue(6) + "@pier\n[music: theme]\nbo: [late] Now.\nana: Yes.\n";
    studio.check(&script, &[]).ok();

    let [still, clip, voice] =
        ["front-34/a.png", "back-34/b.webm", "audio/a.wav"].map(|file| format!("{state}/{file}"));
    for asset in [&still, &clip, &voice, room, "music/theme.wav"] {
        let whole = fs::read(studio.asset(asset)).unwrap();
        // A WAV that has lost its end is as good as a shorter one; it is cut inside its header.
        let kept = if asset.ends_with(".wav") { 30 } else { whole.len() / 2 };
        for broken in [&whole[..kept], b"Not found on this server, and nothing like a picture or a sound."] {
            fs::write(studio.asset(asset), broken).unwrap();
            studio.check(&script, &[]).exits(1).says(asset);
            studio.try_render(&script, &[]).exits(1).says(asset);
            assert_eq!(studio.segments().len(), 0, "work was done before {asset} was looked at");
        }
        studio.check(&dialogue(6), &[]).ok();
        fs::write(studio.asset(asset), whole).unwrap();
    }
}

#[test]
fn no_name_in_a_script_reaches_outside_the_asset_folder() {
    let studio = Studio::new();
    studio.tone("../outside.wav", 1200.0, 1.0, 0.25);
    studio.flat("../outside.png", ORANGE);
    studio.location("../../outside", [ORANGE; 3]);
    studio.character("../../outside", "neutral", ORANGE, 1200.0);
    for folder in ["music", "sfx", "jingles", "cards"] {
        fs::create_dir(studio.asset(folder)).unwrap();
    }
    let absolute = studio.path("outside").display().to_string();
    let mut lines = vec!["ana: [../../../../outside/states/neutral] Hello.".to_owned()];
    for name in ["../../outside", "../outside", &absolute] {
        lines.extend([format!("@{name}"), format!("{name}: Hello."), format!("[music: {name}]")]);
        lines.extend([format!("[sfx: {name}.wav]"), format!("[transition]\njingle: {name}\n")]);
        lines.push(format!("[title-card]\ntext: Hello\nbackground: {name}.png\n"));
    }
    for line in lines {
        studio.write(SCRIPT, format!("@cafe\n{line}\nana: Hello.\n"));
        let run = studio.run(&["timeline", SCRIPT, "--json"]).says(SCRIPT);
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
    let studio = Studio::new();
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let url = format!("http://{}/part.ts", server.local_addr().unwrap());
    let playlists = [
        "ffconcat version 1.0\nfile part.bin\n".to_owned(),
        format!("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{url}\n#EXT-X-ENDLIST\n"),
    ];
    studio.clip("locations/pier/backgrounds/part.bin", 2, |_, _, _| opaque(CYAN));
    studio.tone("music/part.bin", 220.0, 1.0, 0.2);
    let uses = [("locations/pier/backgrounds/left.mp4", "@pier"), ("music/theme.m4a", "@cafe\n[music: theme]")];
    for (asset, opening) in uses {
        for playlist in &playlists {
            fs::write(studio.asset(asset), playlist).unwrap();
            studio.try_render(&format!("{opening}\nana: Hello.\n"), &[]).exits(1).says(asset);
        }
    }
    assert_eq!(server.accept().unwrap_err().kind(), ErrorKind::WouldBlock, "something connected");
}

#[test]
fn no_output_overwrites_an_input() {
    let studio = Studio::new();
    let (still, video) = ("assets/locations/cafe/backgrounds/left.png", "assets/locations/pier/backgrounds/left.mp4");
    studio.video(&video["assets/".len()..], (64, 36), "30", 2, "-pix_fmt yuv420p", |_, _, _| opaque(CYAN));
    studio.write("act-2.foreigners", "@pier\nana: Here.\n");
    studio.write(SCRIPT, "@cafe\nana: Hello.\ninclude \"act-2.foreigners\"\n");
    symlink("assets/locations", studio.path("places")).unwrap();
    let contents = || [SCRIPT, "act-2.foreigners", still, video].map(|input| studio.read(input));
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
        let run = finish(studio.small(attempt, &[])).says("error").says(name);
        assert!(matches!(run.status.code(), Some(1 | 2)) && contents() == before, "{run}");
    }
}

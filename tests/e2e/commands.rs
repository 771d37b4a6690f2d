//! What `render`, `check`, `timeline` and `frame` print, return and leave behind.

use crate::support::*;

#[test]
fn wrong_usage_exits_with_2() {
    let show = TestShow::new();
    show.write(SCRIPT, dialogue(1));
    for arguments in [&["rendre", SCRIPT][..], &["render"], &["frame", SCRIPT, "--at", "soon", "-o", "a.png"]] {
        assert_eq!(show.run(arguments).exits(2).stdout, "");
    }
    let options = [["--size", "big"], ["--size", "0x0"], ["--fps", "0"], ["--fps", "30/0"], ["--jobs", "0"]];
    for option in options.into_iter().chain([["--seed", "lucky"], ["--memory", "lots"], ["--backend", "tpu"]]) {
        show.try_render(&dialogue(1), &option).exits(2).says(option[0]);
    }
}

#[test]
fn a_fault_in_the_input_exits_with_1_and_leaves_the_old_output() {
    let show = TestShow::new();
    show.run(&["render", "absent.foreigners"]).exits(1).says("absent.foreigners");
    show.write("out.mp4", "the last good render");
    for script in ["@cafe\nnobody: Hello.\n", "@cafe\nana: [happy Hello.\n", "# Only a comment.\n"] {
        assert_eq!(show.try_render(script, &["--json"]).exits(1).says("error").says(SCRIPT).stdout, "");
        assert_eq!(show.read_text("out.mp4"), "the last good render");
    }
}

#[test]
fn check_reads_every_script_that_it_is_given() {
    let show = TestShow::new();
    show.write("good.foreigners", dialogue(2));
    show.write("bad.foreigners", "@cafe\nnobody: Hello.\n");
    show.write("worse.foreigners", "@nowhere\nana: Hello.\n");
    show.run(&["check", "good.foreigners"]).ok().never_says("warning");
    let run = show.run(&["check", "bad.foreigners", "worse.foreigners", "good.foreigners"]).exits(1);
    run.says("bad.foreigners:2:1").says("worse.foreigners:1:");
}

#[test]
fn the_timeline_follows_the_contract() {
    let show = TestShow::new();
    show.character("ana", "happy", ORANGE, 440.0);
    let plan = show.timeline("seed: 42\n\n@cafe\nana: [happy] Hey Bo!\nbo: ...\n", &[]);
    assert_eq!((plan.format, plan.seed, plan.fps.as_str(), plan.frames), (1, 42, "30/1", 100));
    let shot = &plan.shots[0];
    assert_eq!((shot.start, shot.end, shot.line, shot.kind.as_str()), (0, 40, 4, "ots"));
    assert_eq!(shot.location.as_deref(), Some("cafe"));
    let layer = |role: &str, who: Option<(&str, &str)>, asset: &str| Layer {
        role: role.into(),
        character: who.map(|who| who.0.into()),
        state: who.map(|who| who.1.into()),
        asset: Some(asset.into()),
    };
    let layers = [
        layer("background", None, "locations/cafe/backgrounds/left.png"),
        layer("speaker", Some(("ana", "happy")), "characters/ana/states/happy/front-34/a.png"),
        layer("listener", Some(("bo", "neutral")), "characters/bo/states/neutral/back-34/a.png"),
    ];
    assert_eq!(shot.layers, layers);
    assert_eq!(plan.subtitles, [Subtitle { start: 0, end: 38, speaker: "ana".into(), text: "Hey Bo!".into() }]);
    let [voice] = &plan.sounds[..] else { panic!("{:?}", plan.sounds) };
    assert_eq!((voice.start, voice.end, voice.bus.as_str()), (0, 38_400, "voice"));
    assert_eq!(voice.asset, "characters/ana/states/happy/audio/a.wav");

    let list = show.run(&["timeline", SCRIPT]).ok().stdout;
    assert!(["0:01.3", "line 5", "ots", "happy", "ana: Hey Bo!"].iter().all(|part| list.contains(part)), "{list}");
}

#[test]
fn frame_writes_the_picture_that_is_on_screen_at_a_time() {
    let show = TestShow::new();
    // The cut is at frame 40, or 1.333 s.
    assert_colour(show.frame(&dialogue(2), "1.32s", &[]).at(0.5, 0.3), GREEN, "before the cut");
    let after = show.frame(&dialogue(2), "1340ms", &[]);
    assert_eq!(after.size(), (WIDTH, HEIGHT));
    assert!(near(after.at(0.5, 0.3), YELLOW, 2) && near(after.at(0.67, 0.5), BLUE, 2));
    show.run(&["frame", SCRIPT, "--at", "1:00", "-o", "late.png"]).exits(1).says("error");
    assert!(!show.path("late.png").exists());
}

#[test]
fn in_a_log_progress_is_plain_lines_and_the_output_is_named_after_the_script() {
    let show = TestShow::new();
    show.write("pilot.foreigners", dialogue(2));
    let run = finish(show.small(&["render", "pilot.foreigners"], &[])).ok();
    let said = format!("{}{}", run.stdout, run.stderr);
    assert!(said.contains("pilot.mp4") && !said.contains(['\r', '\x1b']), "{run}");
    assert_eq!(show.movie("pilot.mp4").frames(), 80);
}

#[cfg(unix)]
#[test]
fn on_a_terminal_progress_is_a_bar_with_speed_and_time_left() {
    use std::fs::File;
    use std::io::Read;
    use std::os::fd::{FromRawFd, OwnedFd};
    use std::process::Stdio;
    use std::ptr::null_mut;

    let show = TestShow::new();
    show.write(SCRIPT, dialogue(400));
    let mut screen = 0;
    let mut terminal = 0;
    let mut size = libc::winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: the pointers are to live locals or null, and the two new descriptors get one owner each.
    let (screen, terminal) = unsafe {
        assert_eq!(libc::openpty(&mut screen, &mut terminal, null_mut(), null_mut(), &raw mut size), 0);
        (File::from_raw_fd(screen), OwnedFd::from_raw_fd(terminal))
    };
    let mut command = show.small(&["render", SCRIPT], &[]);
    let mut child = command.env("TERM", "xterm").stdout(Stdio::null()).stderr(terminal).spawn().unwrap();
    drop(command);

    let mut drawn = String::new();
    let is_bar = |drawn: &str| ["\x1b[2K", "fps", "left"].iter().all(|part| drawn.contains(part));
    let mut chunk = [0; 256];
    while !is_bar(&drawn)
        && let Ok(length @ 1..) = (&screen).read(&mut chunk)
    {
        drawn += &String::from_utf8_lossy(&chunk[..length]);
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(is_bar(&drawn), "{drawn:?}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_the_old_output_and_nothing_partial() {
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let show = TestShow::new();
        show.write(SCRIPT, dialogue(2000));
        show.write("out.mp4", "the last good render");
        let before = files_under(&show.root());
        let mut render = Running::start(show.small(&["render", SCRIPT, "-o", "out.mp4"], &[]));
        render.until("it has encoded something", |_| show.segments().len() >= 2);
        render.signal(signal);
        assert!(!render.finish().status.success());
        assert_eq!(files_under(&show.root()), before);
        assert_eq!(show.read_text("out.mp4"), "the last good render");
    }
}

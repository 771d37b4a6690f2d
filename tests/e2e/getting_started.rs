//! Starting a show, seeing what it holds and lacks, rendering on each save, and the conventions of a command.

use std::fs;
use std::process::Stdio;

use serde_json::json;

use crate::support::*;

#[test]
fn init_writes_a_show_that_renders_without_a_warning_and_overwrites_nothing() {
    let show = TestShow::empty();
    let started = show.run(&["init", "my show"]).ok();
    assert!(started.stdout.contains("cd 'my show'\n  foreigners render pilot.foreigners"), "{}", started.stdout);
    finish(show.small(&["render", "my show/pilot.foreigners", "--strict", "--to", "3s"], &[])).ok();
    assert_eq!(show.movie("pilot.mp4").frames(), 90);

    show.write("my show/pilot.foreigners", "mine");
    fs::remove_dir_all(show.path("my show/assets")).unwrap();
    show.run(&["init", "my show"]).exits(1).says("overwrites nothing");
    assert_eq!(files_under(&show.path("my show")).len(), 1);
    assert_eq!(show.read_text("my show/pilot.foreigners"), "mine");
}

#[test]
fn every_sample_script_plays_on_the_demo_pack_without_a_warning() {
    let samples = fs::read_dir(in_repository("sample-scripts")).unwrap().map(|item| item.unwrap().path());
    let samples: Vec<String> = samples
        .filter(|path| path.is_file() && path.extension().unwrap() != "csv")
        .map(|path| path.display().to_string())
        .collect();
    assert!(samples.len() >= 7, "{samples:?}");
    let arguments = ["check", "--strict"].into_iter().chain(samples.iter().map(String::as_str));
    TestShow::empty().run(&arguments.collect::<Vec<_>>()).ok();
}

#[test]
fn assets_lists_what_there_is_and_what_a_script_still_needs() {
    let show = TestShow::new();
    show.figure("characters/ana/states/happy/front-34/wave.png", RED);
    show.tone("music/theme.wav", 220.0, 1.0, 0.2);
    let held = show.run(&["assets", "--json"]).ok().json();
    assert_eq!(
        (&held["characters"]["ana"]["happy"]["front-34"], &held["music"]),
        (&json!(["wave"]), &json!(["theme"]))
    );
    let listed = show.run(&["assets"]).ok().stdout;
    assert!(["\nana\n", "  happy\n", "wave", "@cafe", "theme"].iter().all(|part| listed.contains(part)), "{listed}");

    show.write("a.foreigners", "@cafe\n[music: theme]\nana: [happy] Hi.\n@moon\n[sfx: beep]\nzed: [sad] Oh.");
    let missing = ["ana/happy/voice", "moon/right", "sfx/beep", "zed/sad/front-34", "zed/sad/voice"];
    assert_eq!(show.run(&["assets", "a.foreigners", "--json"]).ok().json(), json!({ "missing": missing }));
}

#[test]
fn watch_renders_again_after_a_save_by_rename_a_mistake_and_a_new_asset() {
    let show = TestShow::new();
    show.write("a.foreigners", "@cafe\nana: One.");
    let mut watching = Running::start(show.small(&["render", "a.foreigners", "--watch"], &[]));
    let mut round =
        |count: usize| watching.until("another round", |run| run.stderr().matches("Watching").count() >= count);
    let save = |text: &str| fs::rename(show.write(".a.swp", text), show.path("a.foreigners")).unwrap();
    round(1);
    assert_eq!(show.movie("a.mp4").frames(), 31);

    save("@cafe\nana: One two.");
    round(2);
    assert_eq!(show.movie("a.mp4").frames(), 40);
    save("@cafe\nanna: One.");
    round(3);
    assert_eq!(show.movie("a.mp4").frames(), 40);
    save("@cafe\nana: One.");
    round(4);

    show.flat("locations/cafe/backgrounds/left.png", [0, 200, 0]);
    round(5);
    assert!(near(show.movie("a.mp4").frame(5).at(0.9, 0.1), [0, 200, 0], 4));
    #[cfg(unix)]
    watching.signal(libc::SIGINT);
    #[cfg(not(unix))]
    watching.kill();
    watching.finish().says("no character named `anna`");
}

#[test]
fn an_earlier_output_in_the_asset_folder_is_no_input_and_a_stray_cast_is_a_warning() {
    let show = TestShow::new();
    show.write("a.foreigners", "@cafe\nana: Hi.");
    for _ in 0..2 {
        finish(show.small(&["render", "a.foreigners", "-o", "assets/a.mp4"], &[])).ok();
    }
    show.run(&["check", "a.foreigners", "--cast", "anna=bo"]).ok().says("`--cast` names `anna`").says("`ana`?");
}

#[test]
fn check_json_gives_an_editor_each_place() {
    let show = TestShow::new();
    let found = show.check("@cafe\nana: [glum] Hi.\n  Bo: Oh.", &["--json"]).exits(1).json();
    let place =
        |index: usize| ["severity", "line", "column", "end_column"].map(|key| found["diagnostics"][index][key].clone());
    assert_eq!(json!([place(0), place(1)]), json!([["warning", 2, 7, 11], ["error", 3, 3, 5]]));
    assert_eq!((&found["ok"], &found["errors"], &found["warnings"]), (&json!(false), &json!(1), &json!(1)));
}

#[test]
fn every_command_has_help_with_an_example_a_manual_page_and_completions() {
    let show = TestShow::empty();
    let help = show.run(&["--help"]).ok().stdout;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(commands.len() >= 17, "{commands:?}");
    show.run(&["man", "-o", "man"]).ok();
    let completions = show.run(&["completions", "bash"]).ok().stdout;
    for command in commands {
        assert!(show.run(&[command, "--help"]).ok().stdout.contains(&format!("  foreigners {command}")), "{command}");
        assert!(show.read_text(&format!("man/foreigners-{command}.1")).contains(".SH SYNOPSIS"));
        assert!(completions.contains(command));
    }
    assert!(show.run(&["--version"]).ok().stdout.contains("(FFmpeg "));
}

#[test]
fn quiet_prints_nothing_and_a_closed_pipe_is_no_fault() {
    let show = TestShow::new();
    let quiet = show.try_render("@cafe\nana: Hi.", &["--quiet"]).ok();
    assert_eq!((quiet.stdout.as_str(), quiet.stderr.as_str()), ("", ""));

    show.write("long.foreigners", dialogue(400));
    let mut command = show.command(&["timeline", "long.foreigners", "--json"]);
    let mut listing = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(listing.stdout.take());
    let ended = listing.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), Vec::new()));
}

#[test]
fn colour_gives_way_to_no_color() {
    let show = TestShow::new();
    let coloured = |no_color: &str| {
        let mut command = show.command(&["check", "nowhere.foreigners"]);
        command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color);
        finish(command).exits(1).stderr.contains('\x1b')
    };
    assert_eq!([coloured(""), coloured("1")], [true, false]);
}

#[test]
fn doctor_says_what_there_is_and_what_to_install() {
    let show = TestShow::empty();
    let healthy = show.run(&["doctor"]).ok().stdout;
    assert!(
        ["llvmpipe", "ok       libx264", "ok       Thai", "Cache"].iter().all(|part| healthy.contains(part))
            || healthy.contains("renders use it"),
        "{healthy}"
    );

    let mut command = show.command(&["doctor"]);
    command.env("WGPU_BACKEND", "noop");
    assert!(finish(command).ok().stdout.contains("apt install mesa-vulkan-drivers"));
}

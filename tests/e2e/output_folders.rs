//! A missing output folder is made along with the output, and never by a command that fails.

use std::fs;

use crate::support::*;

#[test]
fn every_command_makes_the_folders_of_its_outputs() {
    let show = TestShow::new();
    show.write(SCRIPT, dialogue(1));
    let mut expected = files_under(&show.root());
    let render = ["render", SCRIPT, "-o", "a/b/out.mp4", "--srt", "a/b/out.srt", "--vtt", "c/out.vtt"];
    finish(show.small(&render, &[])).ok();
    finish(show.small(&["frame", SCRIPT, "--at", "0s", "-o", "d/e/out.png"], &[])).ok();
    finish(show.small(&["storyboard", SCRIPT, "-o", "f/out.png"], &[])).ok();
    show.run(&["convert", SCRIPT, "--to", "fsl", "-o", "g/out.foreigners"]).ok();
    let written = ["a/b/out.mp4", "a/b/out.srt", "c/out.vtt", "d/e/out.png", "f/out.png", "g/out.foreigners"];
    expected.extend(written.map(|name| show.path(name)));
    expected.sort();
    assert_eq!(files_under(&show.root()), expected);
    assert_eq!(show.movie("a/b/out.mp4").frames(), 40);

    finish(show.small(&["season", SCRIPT, "-o", "h/i"], &[])).ok();
    assert!(show.read("h/i/show.mp4") == show.read("a/b/out.mp4"));
    show.run(&["man", "-o", "j/man1"]).ok();
    assert!(show.path("j/man1/foreigners.1").is_file());
}

#[test]
fn a_command_that_is_refused_leaves_no_folder() {
    let show = TestShow::new();
    show.write(SCRIPT, dialogue(1));
    show.write("bad.foreigners", "@nowhere\nana: Hello.\n");
    show.write("a-file", "not a folder");
    let long_name = format!("new/{}/out.mp4", "n".repeat(300));
    let before = files_under(&show.root());
    let refusals: [(&[&str], &str); 10] = [
        (&["render", "bad.foreigners", "-o", "new/out.mp4"], "nowhere"),
        (&["render", SCRIPT, "-o", "new/out.mp4", "--srt", "new/../new/out.mp4"], "two outputs"),
        (&["render", SCRIPT, "-o", "new/out.mp4", "--srt", "a-file/more/out.srt"], "a-file` is not a folder"),
        (&["render", SCRIPT, "-o", "new/out.mp4", "--srt", "new/out.srt", "--encoder", "none"], "none"),
        (&["render", SCRIPT, "-o", "new/../show.foreigners"], "is an input"),
        (&["render", SCRIPT, "-o", "new/"], "is a folder"),
        (&["render", SCRIPT, "-o", &long_name], "shorter"),
        (&["frame", SCRIPT, "--at", "9:00", "-o", "new/out.png"], "past the episode's end"),
        (&["season", "bad.foreigners", "-o", "new"], "nowhere"),
        (&["season", SCRIPT, "-o", "a-file/more"], "a-file` is not a folder"),
    ];
    for (arguments, reason) in refusals {
        finish(show.small(arguments, &[])).exits(1).says(reason);
        assert!(!show.path("new").exists(), "{arguments:?}");
        assert_eq!(files_under(&show.root()), before, "{arguments:?}");
    }
    assert_eq!(show.segments().len(), 0, "a refusal came after work was done");
}

/// Windows bars other handles from the contents of a locked file, so this stands in for running there.
#[test]
fn a_render_under_way_has_made_no_folder_and_locks_only_empty_files() {
    let show = TestShow::new();
    show.write(SCRIPT, dialogue(2000));
    let mut render = Running::start(show.small(&["render", SCRIPT, "-o", "new/out.mp4", "--srt", "new/out.srt"], &[]));
    render.until("it has encoded something", |_| show.segments().len() >= 2);
    assert!(!show.path("new").exists());

    let mut locked = [files_under(&show.root()), files_under(&show.cache())].concat();
    locked.retain(|path| fs::File::open(path).is_ok_and(|file| file.try_lock_shared().is_err()));
    assert!(locked.len() >= 2, "the draft and the lease should be locked: {locked:?}");
    for path in locked {
        assert_eq!(path.metadata().unwrap().len(), 0, "{}", path.display());
    }
}

//! Renders that are killed, share a cache, or meet a damaged, full or read-only disk.

use std::fs;
use std::process::Command;
#[cfg(unix)]
use std::{fs::Permissions, os::unix::fs::PermissionsExt};

use crate::support::*;

fn render_to(show: &TestShow, output: &str) -> Command {
    show.small(&["render", SCRIPT, "-o", output, "--json"], &[])
}

/// The bytes of an undisturbed render, which leaves the cache alone and the script in place.
fn reference(show: &TestShow, lines: usize) -> Vec<u8> {
    show.render(&dialogue(lines), &["--no-cache"]).bytes
}

#[test]
fn after_kill_9_the_next_run_resumes_and_gives_the_same_bytes() {
    let show = TestShow::new();
    let expected = reference(&show, 24);
    let before = files_under(&show.root());
    for entries in [0, 1, 4, 9] {
        let mut render = Running::start(render_to(&show, "out.mp4"));
        render.until("it has got that far", |_| show.segments().len() >= entries);
        render.kill();
        render.finish();
        assert!(show.read("out.mp4") == expected, "the old output was touched");
    }
    fs::remove_file(show.path("out.mp4")).unwrap();
    let reuse = Reuse::of(finish(render_to(&show, "out.mp4")));
    assert!(reuse.reused >= 3 && reuse.rendered + reuse.reused == 24, "{reuse:?}");
    assert!(show.read("out.mp4") == expected);
    assert_eq!(files_under(&show.root()), before, "the killed runs left litter in the show");
}

#[cfg(unix)]
#[test]
fn a_later_run_removes_the_scratch_cache_of_a_killed_one_and_spares_a_living_one() {
    let show = TestShow::new();
    let temporary = tempfile::tempdir().unwrap();
    let render = || {
        let mut command = show.small(&["render", SCRIPT, "-o", "out.mp4", "--no-cache"], &[]);
        command.env("TMPDIR", temporary.path());
        command
    };
    let named = |extension: &str| {
        let mut files = files_under(temporary.path());
        files.retain(|path| path.extension().is_some_and(|own| own == extension));
        files
    };
    let folders_after_a_later_run = || {
        for lease in named("lease") {
            fs::File::open(lease).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
        }
        show.write(SCRIPT, dialogue(1));
        finish(render()).ok();
        fs::read_dir(temporary.path()).unwrap().count()
    };
    show.write(SCRIPT, dialogue(200));
    let mut long = Running::start(render());
    long.until("it has made an entry", |_| !named("entry").is_empty());
    long.signal(libc::SIGSTOP);
    assert_eq!(folders_after_a_later_run(), 1);

    long.kill();
    long.finish();
    assert_eq!(folders_after_a_later_run(), 0);
}

#[test]
fn a_damaged_entry_is_rendered_again() {
    let show = TestShow::new();
    let expected = show.render(&dialogue(3), &[]).bytes;
    type Damage = fn(&mut [Vec<u8>]);
    let damages: [(&str, Damage); 5] = [
        ("a flipped bit", |entries| entries.iter_mut().for_each(|entry| *entry.iter_mut().nth_back(99).unwrap() ^= 1)),
        ("a wrecked start", |entries| entries.iter_mut().for_each(|entry| entry[..64].fill(0xff))),
        ("a lost end", |entries| entries.iter_mut().for_each(|entry| entry.truncate(entry.len() / 2))),
        ("emptiness", |entries| entries.iter_mut().for_each(Vec::clear)),
        ("another entry's contents", |entries| entries.rotate_left(1)),
    ];
    for (what, damage) in damages {
        let paths = show.segments();
        let mut entries: Vec<Vec<u8>> = paths.iter().map(|path| fs::read(path).unwrap()).collect();
        damage(&mut entries);
        paths.iter().zip(entries).for_each(|(path, entry)| fs::write(path, entry).unwrap());
        assert_eq!(show.reuse(&dialogue(3), &[]), Reuse { rendered: 3, reused: 0 }, "after {what}");
        assert!(show.read("out.mp4") == expected, "after {what}");
    }
    assert_eq!(show.reuse(&dialogue(3), &[]).rendered, 0, "the entries were not mended");
}

#[test]
fn processes_can_share_a_cache() {
    let show = TestShow::new();
    let expected = reference(&show, 8);
    let outputs = ["a.mp4", "b.mp4", "b.mp4"];
    for render in outputs.map(|output| Running::start(render_to(&show, output))) {
        render.finish().ok().never_says("warning");
    }
    assert!(outputs.iter().all(|output| show.read(output) == expected));
    assert_eq!(show.reuse(&dialogue(8), &[]).rendered, 0);
}

#[cfg(unix)]
#[test]
fn a_full_disk_is_a_clear_error_that_leaves_the_old_output() {
    let show = TestShow::new();
    for side in ["left", "right"] {
        show.picture(&format!("locations/cafe/backgrounds/{side}.png"), (WIDTH, HEIGHT), plaid);
    }
    let expected = reference(&show, 4);
    show.write("out.mp4", "the last good render");
    let before = files_under(&show.root());
    // Full before the first segment is written, halfway through the file, and at its very last byte.
    for room in [3000, expected.len() / 2, expected.len() - 1] {
        let mut command = render_to(&show, "out.mp4");
        fill_disk_at(&mut command, room as u64);
        finish(command).exits(1).says("error").says("File too large");
        assert_eq!(show.read_text("out.mp4"), "the last good render");
        assert_eq!(files_under(&show.root()), before);
    }
    assert!(show.render(&dialogue(4), &[]).bytes == expected);
}

#[test]
fn a_cache_that_cannot_be_made_is_one_warning() {
    let show = TestShow::new();
    let expected = reference(&show, 3);
    show.write("a-file", "not a folder");
    let run = show.try_render(&dialogue(3), &["--cache-dir", "a-file/cache"]).ok().says("a-file/cache");
    assert_eq!(run.stderr.matches("warning:").count(), 1, "{run}");
    assert!(show.read("out.mp4") == expected);
}

#[cfg(unix)]
#[test]
fn a_read_only_cache_is_a_warning() {
    let show = TestShow::new();
    let expected = reference(&show, 4);
    show.render(&dialogue(2), &[]);
    let entries = files_under(&show.cache());
    let set_mode = |mode| {
        let paths = entries.iter().flat_map(|entry| entry.ancestors()).filter(|path| path.starts_with(show.cache()));
        paths.for_each(|path| fs::set_permissions(path, Permissions::from_mode(mode)).unwrap());
    };
    show.write(SCRIPT, dialogue(4));
    let mut command = render_to(&show, "out.mp4");
    obey_permissions(&mut command);
    set_mode(0o555);
    let run = finish(command);
    set_mode(0o755);
    let run = run.ok().says("cache");
    assert_eq!(run.stderr.matches("warning:").count(), 1, "{run}");
    assert!(show.read("out.mp4") == expected);
}

#[cfg(unix)]
#[test]
fn an_output_that_cannot_be_written_is_refused_before_the_render() {
    let show = TestShow::new();
    show.write(SCRIPT, dialogue(2));
    show.write("a-file", "not a folder");
    fs::create_dir(show.path("locked")).unwrap();
    fs::set_permissions(show.path("locked"), Permissions::from_mode(0o555)).unwrap();
    for (output, named) in [("a-file/out.mp4", "a-file"), ("locked/out.mp4", "locked")] {
        let mut command = render_to(&show, output);
        obey_permissions(&mut command);
        finish(command).exits(1).says(named);
        assert_eq!(show.segments().len(), 0);
    }
}

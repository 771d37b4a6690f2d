//! Keeping the cache small: its size cap and the `cache` command.

use std::fs;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use crate::support::*;

fn episode(title: &str) -> String {
    dialogue(4).replace("Line", title)
}

fn stored_bytes(show: &TestShow) -> u64 {
    show.segments().iter().map(|entry| entry.metadata().unwrap().len()).sum()
}

#[test]
fn over_the_cap_the_least_recently_used_entries_go_first() {
    let show = TestShow::new();
    show.render(&episode("Old"), &[]);
    let old = show.segments();
    let kilobytes = stored_bytes(&show) * 5 / 2 / 1000;
    let cap = format!("{kilobytes}KB");
    let rendered = |title| show.reuse(&episode(title), &["--cache-size", &cap]).rendered;
    // There is room for two and a half episodes. `Old` was written first, but used after `Mid`.
    assert_eq!(rendered("Mid"), 4);
    let old_and_mid = show.segments();
    assert_eq!(["Old", "New"].map(rendered), [0, 4]);
    assert!(stored_bytes(&show) <= kilobytes * 1000, "{} bytes in a cache of {cap}", stored_bytes(&show));
    let gone: Vec<_> = old_and_mid.iter().filter(|entry| !entry.exists()).collect();
    assert!(!gone.is_empty() && gone.iter().all(|entry| !old.contains(entry)), "{gone:?} went");
    assert_eq!(["Old", "New"].map(rendered), [0, 0]);
}

#[test]
fn an_episode_larger_than_the_cap_still_renders() {
    let show = TestShow::new();
    let expected = show.render(&dialogue(6), &["--no-cache"]).bytes;
    assert!(show.render(&dialogue(6), &["--cache-size", "1KB"]).bytes == expected);
}

#[test]
fn clearing_the_cache_under_a_running_render_does_it_no_harm() {
    let show = TestShow::new();
    let expected = show.render(&dialogue(16), &["--no-cache"]).bytes;
    show.render(&dialogue(8), &[]);
    let over = AtomicBool::new(false);
    let run = thread::scope(|scope| {
        scope.spawn(|| {
            for _ in (0..50).take_while(|_| !over.load(Ordering::Relaxed)) {
                show.run(&["cache", "clear"]).ok();
            }
        });
        let run = show.try_render(&dialogue(16), &["--jobs", "1"]);
        over.store(true, Ordering::Relaxed);
        run
    });
    run.ok();
    assert!(show.read("out.mp4") == expected);
}

#[test]
fn cache_shows_where_it_is_and_what_it_holds() {
    let show = TestShow::new();
    assert_eq!(show.run(&["cache", "--json"]).ok().json()["bytes"], 0);
    show.render(&dialogue(3), &[]);
    assert!(show.run(&["cache"]).ok().stdout.contains(show.cache().to_str().unwrap()));
    let entries = files_under(&show.cache().join("entries"));
    let bytes: u64 = entries.iter().map(|entry| entry.metadata().unwrap().len()).sum();
    assert_eq!(show.run(&["cache", "--json"]).ok().json()["bytes"], bytes);
}

/// Puts files of the user's beside each entry, some under names much like the entry's own.
fn plant_keepsakes(show: &TestShow) -> Vec<PathBuf> {
    let mut keepsakes = vec![show.cache().join("holiday.mp4")];
    for entry in show.segments() {
        let kind = entry.extension().unwrap_or_default();
        keepsakes.extend([entry.with_file_name("notes").with_extension(kind), entry.with_extension("bak")]);
    }
    keepsakes.iter().for_each(|keepsake| fs::write(keepsake, "mine").unwrap());
    keepsakes
}

#[test]
fn only_files_that_the_program_wrote_are_ever_removed() {
    let show = TestShow::new();
    show.render(&dialogue(3), &[]);
    let keepsakes = plant_keepsakes(&show);
    show.render(&episode("Other"), &["--cache-size", "1KB"]);
    show.render(&dialogue(3), &[]);
    show.run(&["cache", "clear"]).ok();
    assert_eq!(show.segments().len(), 0);
    assert!(keepsakes.iter().all(|keepsake| fs::read(keepsake).is_ok_and(|contents| contents == b"mine")));

    let before = files_under(&show.root());
    show.run(&["cache", "clear", "--cache-dir", "."]).ok();
    assert_eq!(files_under(&show.root()), before);
}

//! Scripts that include other files, and the limits on them.

use std::fs;

use super::test_run::TestRun;
use super::{Options, load};
use crate::base::report::Report;

/// Loads the first of these files.
fn run(files: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> TestRun {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name.as_ref());
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    let mut report = Report::default();
    let cues = load(&folder.path().join(files[0].0.as_ref()), &Options::default(), &mut report);
    TestRun { cues, report }
}

#[test]
fn an_include_is_relative_to_its_own_file_and_may_come_twice() {
    let run = run(&[
        ("main", "@inn\ninclude “acts\\one”  # first\ninclude acts/twö\nseed: 1"),
        ("acts/one", "seed: 2\nalias a = ana\ninclude \"twö\""),
        ("acts/two\u{308}", "a: Again"),
    ]);
    assert_eq!(run.sketch(), ["at inn", "ana says Again", "ana says Again"]);
    assert_eq!(run.cues.seed, Some(1));
    assert_eq!(run.report.sources.paths().count(), 3);
}

#[test]
fn a_fault_in_an_included_file_points_into_it() {
    let run = run(&[("main", "@inn\ninclude \"part\""), ("part", "\n\n[pause: soon]")]);
    run.fails("3:9", "not a duration");
    assert!(run.report.to_text(false).contains("part:3:9"));
}

#[test]
fn a_missing_file_gets_the_nearest_name() {
    run(&[("main", "include \"akt2.episode\""), ("act2.episode", "")]).fails("1:9", "has `act2.episode`");
}

#[test]
fn a_cycle_is_found_under_any_spelling() {
    run(&[("main", "include \"a/b\""), ("a/b", "\ninclude \"../a/../main\"")]).fails("2:9", "cycle");
}

#[test]
fn includes_nest_32_deep_and_no_deeper() {
    let chain = |depth: usize| {
        let link = |n| if n == depth { "[pause: 1s]".to_owned() } else { format!("include \"{}\"", n + 1) };
        run(&(0..=depth).map(|n| (n.to_string(), link(n))).collect::<Vec<_>>())
    };
    assert_eq!(chain(32).sketch(), ["pause 1s"]);
    chain(33).fails("1:9", "32 deep");
}

#[test]
fn a_file_counts_towards_the_limit_each_time_it_is_included() {
    let mebibyte = format!("#{}", "-".repeat((1 << 20) - 1));
    run(&[("main", "include \"part\"\n".repeat(20)), ("part", mebibyte)]).fails("16:9", "16 MiB");
}

#[cfg(unix)]
#[test]
fn a_device_or_a_folder_is_refused_unread() {
    run(&[("main", "include \"/dev/zero\"")]).fails("1:9", "a pipe or a device");
    run(&[("main", "include \".\"")]).fails("1:9", "a folder");
}

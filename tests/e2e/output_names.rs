//! Names that an output may not have: those of a writer's files, and those of formats that it is not.

use crate::support::*;

const WORK: &str = "a week of work";

fn new_show() -> TestShow {
    let show = TestShow::new();
    show.write(SCRIPT, dialogue(1));
    show
}

#[test]
fn a_script_a_translation_or_a_word_document_is_replaced_only_by_its_like() {
    let show = new_show();
    for (file, like) in
        [("other.foreigners", "fsl"), ("a.Fountain", "fountain"), ("a.docx", "docx"), ("a.fey", ""), ("de.PO", "")]
    {
        show.write(file, WORK);
        for language in ["fsl", "fountain", "docx", "pot"].into_iter().filter(|language| *language != like) {
            show.run(&["convert", SCRIPT, "--to", language, "-o", file]).exits(1).says("would be lost");
        }
        for option in ["-o", "--srt", "--vtt"] {
            show.run(&["render", SCRIPT, option, file]).exits(1).says(file);
        }
        assert_eq!(show.read_text(file), WORK);
        if !like.is_empty() {
            show.run(&["convert", SCRIPT, "--to", like, "-o", file]).ok();
            assert_ne!(show.read(file), WORK.as_bytes());
        }
    }
    show.run(&["convert", SCRIPT, "--to", "pot", "-o", "new.po"]).ok();
}

#[cfg(unix)]
#[test]
fn a_translation_is_not_replaced_through_a_link() {
    let show = new_show();
    std::os::unix::fs::symlink(show.write("de.po", WORK), show.path("show.pot")).unwrap();
    show.run(&["convert", SCRIPT, "--to", "pot", "-o", "show.pot"]).exits(1).says("is a translation");
    assert_eq!(show.read_text("de.po"), WORK);
}

#[test]
fn an_mp4_is_not_written_under_the_name_of_another_format() {
    let show = new_show();
    for extension in ["ogg", "m4a", "flac", "opus", "aac", "webp", "otio", "pot", "DOCX", "mkv"] {
        let name = format!("z.{extension}");
        show.run(&["render", SCRIPT, "-o", &name]).exits(1).says("a format that `render` does not write");
        assert!(!show.path(&name).exists());
    }
    finish(show.small(&["render", SCRIPT, "-o", "z.m4v", "--to", "0.1s"], &[])).ok();
    assert_eq!(&show.read("z.m4v")[4..8], b"ftyp");
}

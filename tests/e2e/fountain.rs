//! Fountain screenplays through the program, with `screenplain` as an independent reader.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use serde::Deserialize;

use crate::support::*;

const PLAY: &str = "play.fountain";

#[derive(Deserialize)]
struct Speech {
    name: String,
    lines: Vec<String>,
}

/// Each spoken word with its speaker in lower case, as `screenplain` reads them.
fn their_words(show: &TestShow, file: &str) -> Vec<(String, String)> {
    let speeches: Vec<Speech> = serde_json::from_value(show.read_with("read_fountain.py", file)).unwrap();
    let mut words = Vec::new();
    for speech in speeches {
        let name = speech.name.split('(').next().unwrap().trim().to_lowercase();
        // It leaves a lyric its mark.
        let spoken = speech.lines.iter().flat_map(|line| line.trim_start_matches('~').split_whitespace());
        words.extend(spoken.map(|word| (name.clone(), word.to_owned())));
    }
    words
}

fn our_words(plan: &Plan) -> Vec<(String, String)> {
    let mut words = Vec::new();
    for subtitle in &plan.subtitles {
        words.extend(subtitle.text.split_whitespace().map(|word| (subtitle.speaker.clone(), word.to_owned())));
    }
    words
}

#[track_caller]
fn assert_same_words(ours: &[(String, String)], theirs: &[(String, String)]) {
    for (index, (our, their)) in ours.iter().zip(theirs).enumerate() {
        assert_eq!(our, their, "word {index}, after {:?}", &ours[index.saturating_sub(8)..index]);
    }
    assert_eq!(ours.len(), theirs.len());
}

/// Makes up a screenplay that has every element, and counts the words that it gives to speakers.
struct Screenwriter {
    random: ChaCha8Rng,
    spoken: usize,
}

impl Screenwriter {
    fn below(&mut self, limit: usize) -> usize {
        self.random.next_u32() as usize % limit
    }

    fn one_of(&mut self, choices: &[&str]) -> String {
        choices[self.below(choices.len())].to_owned()
    }

    fn feature(&mut self, scenes: usize) -> String {
        let mut text =
            "Title:\n    _**The Long Tide**_\nAuthor: A generator\nDraft date: 1/2/2030\n\nFADE IN:\n\n".to_owned();
        for number in 1..=scenes {
            let heading = self.one_of(&[
                "INT. FERRY - CABIN - NIGHT",
                "EXT. HARBOUR WALL - DAY",
                "int. ticket office - later",
                "INT./EXT. VAN - DUSK",
                "EST. THE ISLAND",
                ".UNDER THE PIER",
            ]);
            text += &format!("{heading} #{number}#\n\n");
            for _ in 0..8 + self.below(12) {
                let paragraph = if self.below(3) == 0 { self.unspoken() } else { self.speeches() };
                text += &format!("{paragraph}\n\n");
            }
        }
        text + "> FADE OUT.\n"
    }

    fn unspoken(&mut self) -> String {
        self.one_of(&[
            "The ferry leans. A *crate* slides\n    from one wall to the other.",
            "!A HORN SOUNDS\nand the gulls go up.",
            "THE LIGHTS GO OUT.",
            "...and come back on.",
            "CUT TO:",
            "DISSOLVE TO:",
            "> Wipe to the quay.",
            "> THREE DAYS EARLIER <",
            "===",
            "# Act\n\n## Sequence\n\n= They miss the boat.",
            "[[Is this too long?]]",
            "/*\nINT. CUT SCENE - DAY\n\nADA\nNever said.\n*/",
        ])
    }

    fn speeches(&mut self) -> String {
        let first = self.speech("");
        if self.below(12) == 0 { format!("{first}\n\n{}", self.speech(" ^")) } else { first }
    }

    fn speech(&mut self, caret: &str) -> String {
        let name = self.one_of(&["ADA", "OLD TOM", "@McKay", "DR. OKAFOR", "GUARD #2", "ZOË", "O'NEILL", "    ADA"]);
        let extension = self.one_of(&["", "", "", "", " (V.O.)", " (CONT'D)", " (O.S.) (CONT'D)"]);
        let mut text = format!("{name}{extension}{caret}");
        for index in 0..=self.below(3) {
            let before =
                self.one_of(&["\n", "\n", "\n", "\n(angry)\n", "\n(to the sea)\n", "\n(beat)\n", "\n~", "\n  \n"]);
            text += if index == 0 && before == "\n  \n" { "\n" } else { &before };
            text += &self.sentence();
        }
        text
    }

    fn sentence(&mut self) -> String {
        let mut words = vec![self.one_of(&["Well,", "I", "NO!", "¿Qué?", "Tickets,", "\"Never,\"", "...and"])];
        for _ in 0..=self.below(12) {
            let word =
                self.one_of(&["the", "tide", "won't", "wait", "for", "café", "12:30", "you", "rope", "INT.", "#1"]);
            words.push(match self.below(30) {
                0 => format!("*{word}*"),
                1 => format!("**{word}**"),
                2 => format!("***{word}***"),
                3 => format!("_{word}_"),
                4 => format!("{word} [[louder?]]"),
                5 => format!("/* not this */ {word}"),
                6 => format!("{word}\\*"),
                _ => word,
            });
        }
        self.spoken += words.len();
        words.join(" ")
    }
}

#[test]
fn every_spoken_word_of_a_feature_is_kept_in_order() {
    let show = TestShow::empty();
    let mut writer = Screenwriter { random: ChaCha8Rng::seed_from_u64(17), spoken: 0 };
    show.write(PLAY, writer.feature(100));
    let plan = show.timeline_of(PLAY, &["--stand-ins"]);
    let ours = our_words(&plan);
    println!("{} words in {} minutes", ours.len(), plan.frames / 30 / 60);
    assert!(plan.frames > 90 * 60 * 30);
    assert_same_words(&ours, &their_words(&show, PLAY));
    assert_eq!(ours.len(), writer.spoken);
}

#[test]
fn every_language_converts_to_a_screenplay_with_the_same_words() {
    let show = TestShow::empty();
    let demo_pack = in_repository("assets");
    for sample in ["tour.foreigners", "the-toll.fey", "the-last-bun.fui", "last-biscuit.slang", "countdown.nfspl"] {
        let sample = in_repository(&format!("sample-scripts/{sample}"));
        let options = ["--assets", &demo_pack, "--stand-ins"];
        let mut before = our_words(&show.timeline_of(&sample, &options));
        for (speaker, _) in &mut before {
            *speaker = speaker.to_lowercase();
        }
        show.run(&["convert", &sample, "--to", "fountain", "-o", PLAY]).ok();
        assert_same_words(&our_words(&show.timeline_of(PLAY, &options)), &before);
        // Two who speak together have a column each, and one subtitle.
        if !show.read_text(PLAY).contains(" ^\n") {
            assert_same_words(&their_words(&show, PLAY), &before);
        }
    }
}

#[test]
fn names_and_states_match_the_asset_folder_whatever_their_case() {
    let show = TestShow::new();
    show.character("Old_Tom", "neutral", GREY, 220.0);
    show.character("Old_Tom", "Sea-Sick", GREEN, 220.0);
    show.write(PLAY, "INT. THE CAFÉ - DAY\n\nOLD TOM\n(sea sick)\nNo *soup*.\n\nWAITER (CONT'D)\n(kindly)\nTea?\n");
    let plan = show.timeline_of(PLAY, &["--strict", "--cast", "waiter=ana"]);
    assert_eq!(plan.said(), ["No soup.", "Tea?"]);
    assert_eq!(plan.shots[0].location.as_deref(), Some("cafe"));
    assert!(plan.shots[0].asset("speaker").starts_with("characters/Old_Tom/"));
    assert_eq!(plan.shots[0].layer("speaker").unwrap().state.as_deref(), Some("Sea-Sick"));
    assert!(plan.shots[1].asset("speaker").starts_with("characters/ana/"));
    let fsl = show.run(&["convert", PLAY, "--to", "fsl"]).ok().stdout;
    assert!(fsl.starts_with("@cafe\n\nOld_Tom: [Sea-Sick] No "), "{fsl}");

    show.write(PLAY, "INT. CAFE - DAY\n\nANNA\nHello.\n");
    show.run(&["check", PLAY]).exits(1).says("play.fountain:3:1").says("is `ana`");
}

#[test]
fn two_who_speak_together_are_both_seen() {
    let show = TestShow::new();
    show.write(PLAY, "INT. CAFE\n\nANA\nNo!\n\nBO ^\nNo!\n");
    let plan = show.timeline_of(PLAY, &[]);
    let seen: Vec<_> = plan.shots[0].layers.iter().filter_map(|layer| layer.character.as_deref()).collect();
    assert!(seen.contains(&"ana") && seen.contains(&"bo"), "{seen:?}");
}

#[test]
fn dual_dialogue_shows_its_two_speakers_whoever_spoke_before() {
    let show = TestShow::new();
    for (left, right, shots) in [("Left!", "Right!", 2), ("(beat)\nLeft!", "Right!", 3), ("(beat)\nNo!", "No!", 2)] {
        show.write(PLAY, format!("INT. CAFE\n\nSAM\nWell?\n\nANA\n{left}\n\nBO ^\n{right}\n"));
        let plan = show.timeline_of(PLAY, &["--stand-ins"]);
        assert_eq!(plan.shots.len(), 1 + shots);
        for shot in &plan.shots[1..] {
            let mut seen: Vec<_> = shot.layers.iter().filter_map(|layer| layer.character.as_deref()).collect();
            seen.sort_unstable();
            seen.dedup();
            assert_eq!(seen, ["ana", "bo"], "{left}");
        }
    }
    show.run(&["convert", PLAY, "--to", "fsl"]).ok().says("who listens");
}

#[test]
fn a_screenplay_in_another_kind_of_file_is_pointed_to_fountain() {
    let show = TestShow::new();
    show.write("play.fdx", "<?xml version=\"1.0\"?>\n<FinalDraft DocumentType=\"Script\"/>");
    show.run(&["check", "play.fdx"]).exits(1).says("`.fountain`").never_says(".txt");
    for heading in ["INT. CAFE", "ext. cafe - day", "INT.CAFE", "INT./EXT. CAFE", "I/E CAFE"] {
        show.write("play.txt", format!("{heading}\n\nANA\nHello.\n"));
        show.run(&["check", "play.txt"]).exits(1).says("--language fountain");
        show.run(&["check", "play.txt", "--language", "fountain"]).ok();
    }
}

#[test]
fn the_note_on_stars_is_true_of_a_show_that_reads_them_already() {
    let show = TestShow::empty();
    show.write("assets/show.toml", "[subtitles]\nemphasis = true\n");
    show.write(PLAY, "INT. CAFE\n\nANA\nIt is *not*.\n");
    show.run(&["convert", PLAY, "--to", "fsl"]).ok().says("as long as `assets/show.toml` has").never_says("put `");
}

#[test]
fn an_insert_shows_a_picture_of_the_asset_folder_and_is_otherwise_action() {
    let show = TestShow::new();
    show.ffmpeg(&[
        "-f",
        "lavfi",
        "-i",
        "color=white:s=64x36",
        "-frames:v",
        "1",
        show.asset("cards/old-map.png").to_str().unwrap(),
    ]);
    show.write(PLAY, "INT. CAFE\n\nINSERT - THE OLD MAP\n\nINSERT: A KEY\n\nANA\nThere.\n");
    let plan = show.timeline_of(PLAY, &["--strict"]);
    assert_eq!(plan.shots.len(), 2);
    assert_eq!(plan.shots[0].layers.last().unwrap().asset.as_deref(), Some("cards/old-map.png"));
}

#[test]
fn stars_are_converted_to_emphasis_only_in_a_show_that_reads_them() {
    let show = TestShow::empty();
    show.write(SCRIPT, "@cafe\nana: It is *not*.");
    let converted = || show.run(&["convert", SCRIPT, "--to", "fountain", "--strict"]).ok().stdout;
    assert_eq!(converted(), ".CAFE\n\nANA\nIt is \\*not\\*.\n");
    show.write("assets/show.toml", "[subtitles]\nemphasis = true\n");
    assert_eq!(converted(), ".CAFE\n\nANA\nIt is *not*.\n");
}

#[test]
fn a_screenplay_renders_with_stand_ins_and_its_action_can_be_narrated() {
    let show = TestShow::empty();
    show.write(PLAY, "EXT. PIER - DAY\n\nFog.\n\nADA\n**Ahoy!**\n\nTOM (O.S.)\nHere.\n");
    assert_eq!(show.timeline_of(PLAY, &["--stand-ins", "--narrate-action"]).said(), ["Fog.", "Ahoy!", "Here."]);
    let options = ["--stand-ins", "--fps", "2"];
    let plan = show.timeline_of(PLAY, &options);
    assert_eq!(plan.said(), ["Ahoy!", "Here."]);
    let mut seen = plan.shots.iter().flat_map(|shot| &shot.layers).filter_map(|layer| layer.character.as_deref());
    assert!(seen.clone().count() >= 2 && seen.all(|who| who == "ada"));

    finish(show.small(&["render", PLAY, "-o", "out.mp4", "--srt", "out.srt"], &options)).ok();
    assert_eq!(show.movie("out.mp4").frames(), plan.frames);
    let subtitles = show.read_text("out.srt");
    assert!(subtitles.contains("Ahoy!") && !subtitles.contains('*'), "{subtitles}");
}

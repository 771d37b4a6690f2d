//! What holds for every script, tried on seeded random ones through `timeline --json`.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::support::*;

const CAST: [&str; 3] = ["ana", "bo", "cy"];

/// Writes scripts in which no word is said twice.
struct Author {
    dice: ChaCha8Rng,
    said: Vec<String>,
}

impl Author {
    fn new(seed: u64) -> Self {
        Self { dice: ChaCha8Rng::seed_from_u64(seed), said: Vec::new() }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.dice.next_u32() as usize % bound
    }

    fn one_of<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }

    fn words(&mut self, most: usize) -> String {
        let first = self.said.len();
        for n in first..=first + self.below(most) {
            let word = format!("w{n}{}", self.one_of(&["", "", "", ",", ".", "ologically"]));
            self.said.push(word);
        }
        self.said[first..].join(" ")
    }

    fn speech(&mut self) -> String {
        format!("{}: {} {}", self.one_of(&CAST), self.one_of(&["[happy]", "[neutral]"]), self.words(12))
    }

    fn anything(&mut self) -> String {
        let tags =
            ["[happy]", "[neutral:b]", "[ots]", "[single]", "[two-shot]", "[sfx: bell]", "[back]", "[insert: pier]"];
        let millis = 20 + self.below(3000);
        match self.below(14) {
            0 => format!("@{}", self.one_of(&["cafe", "pier"])),
            1 => format!("{}: ...", self.one_of(&CAST)),
            2 => format!("[pause: {millis}ms]"),
            3 => format!("[title-card]\ntext: Later\nduration: {millis}ms\n"),
            4 => format!("[transition]\nstyle: {}\n", self.one_of(&["cut", "fade", "fade-to-black", "wipe"])),
            5 => format!("[camera: {}]", self.one_of(&["pan", "zoom", "dolly", "shake", "wide", "close-up", "ots"])),
            6 => format!("[music: {}]", self.one_of(&["hum", "stop", "fade-out"])),
            7 => format!("[narrator] {}", self.words(30)),
            8 => format!("{} {} {}", self.speech(), self.one_of(&tags), self.words(3)),
            9 => format!("{}: {}", self.one_of(&CAST), self.words(60)),
            _ => self.speech(),
        }
    }
}

/// Three characters with two states, and several of everything to pick from.
fn well_stocked() -> TestShow {
    let show = TestShow::new();
    show.location("pier", [CYAN; 3]);
    show.flat("locations/pier/exposition/a.png", ORANGE);
    for sound in ["jingles/a", "jingles/b", "music/hum", "sfx/bell"] {
        show.tone(&format!("{sound}.wav"), 220.0, 1.5, 0.2);
    }
    for folder in
        CAST.iter().flat_map(|who| ["neutral", "happy"].map(|state| format!("characters/{who}/states/{state}")))
    {
        for variant in ["a", "b", "c"] {
            for angle in ["front-34", "back-34"] {
                show.picture(&format!("{folder}/{angle}/{variant}.png"), (2, 2), |_, _| [200, 0, 0, 128]);
            }
            show.tone(&format!("{folder}/audio/{variant}.wav"), 440.0, 0.9, 0.25);
        }
    }
    show
}

#[test]
fn shots_tile_the_episode_and_every_word_is_subtitled_once_in_order() {
    let show = well_stocked();
    for seed in 0..40 {
        let mut author = Author::new(seed);
        let mut lines: Vec<String> = (0..author.below(40)).map(|_| author.anything()).collect();
        lines.push(author.speech());
        let script = format!("@cafe\n{}\n", lines.join("\n"));
        println!("{script}");
        let (fps, rate) =
            [("30", 30.0), ("24", 24.0), ("30000/1001", 30_000.0 / 1001.0), ("5", 5.0)][seed as usize % 4];
        let plan = show.timeline(&script, &["--fps", fps, "--seed", &seed.to_string()]);

        let mut reached = 0;
        for shot in &plan.shots {
            assert!(shot.start == reached && shot.end > shot.start, "{shot:?} follows frame {reached}");
            reached = shot.end;
        }
        assert_eq!(reached, plan.frames);
        assert!(plan.shots.is_sorted_by_key(|shot| shot.line));

        assert_eq!(plan.said().join(" "), author.said.join(" "));
        assert!(plan.subtitles.windows(2).all(|pair| pair[0].end <= pair[1].start));
        for subtitle in &plan.subtitles {
            assert!(plan.shots.iter().any(|shot| shot.start <= subtitle.start && subtitle.end <= shot.end));
            let frames = (subtitle.end - subtitle.start) as f64;
            assert!(frames + 0.5 >= rate * 5.0 / 6.0 && frames - 0.5 <= rate * 7.0, "{subtitle:?} at {fps}");
            assert!(subtitle.text.len() <= 2 * 42 + 1, "{subtitle:?}");
        }
        let last_sample = (plan.frames as f64 / rate * 48_000.0).ceil() as usize;
        assert!(plan.sounds.iter().all(|sound| sound.start < sound.end && sound.end <= last_sample));
    }
}

/// For each shot of a 30 fps episode: its speaker's variant, and its voice with times counted from its own start.
fn picks(plan: &Plan) -> Vec<(String, Vec<Sound>)> {
    let of_shot = |shot: &Shot| {
        let span = shot.start * 1600..shot.end * 1600;
        let voice = plan.on_bus("voice").into_iter().filter(|sound| span.contains(&sound.start));
        let voice =
            voice.map(|sound| Sound { start: sound.start - span.start, end: sound.end - span.start, ..sound.clone() });
        (shot.asset("speaker").to_owned(), voice.collect())
    };
    plan.shots.iter().map(of_shot).collect()
}

#[test]
fn changing_adding_removing_or_moving_a_line_leaves_all_other_picks_alone() {
    let show = well_stocked();
    let picks_of = |lines: &[String]| picks(&show.timeline(&format!("@cafe\n{}\n", lines.join("\n")), &[]));
    for seed in 0..16 {
        let mut author = Author::new(seed);
        let before: Vec<String> = (0..16).map(|_| author.speech()).collect();
        let mut after = before.clone();
        let place = author.below(15);
        match seed % 4 {
            0 => after[place] = author.speech(),
            1 => after.insert(place, author.speech()),
            2 => drop(after.remove(place)),
            _ => after[place..].rotate_left(1),
        }
        let old = picks_of(&before);
        let new = picks_of(&after);
        for (line, pick) in after.iter().zip(&new) {
            if let Some(was) = before.iter().position(|old_line| old_line == line) {
                assert_eq!(pick, &old[was], "seed {seed}: {line}");
            }
        }
    }
}

#[test]
fn a_new_file_changes_only_the_picks_that_it_wins() {
    let show = well_stocked();
    let before = show.timeline(&dialogue(80), &[]);
    let newcomer = "characters/ana/states/neutral/front-34/aa.png";
    show.figure(newcomer, WHITE);
    let after = show.timeline(&dialogue(80), &[]);
    let changed: Vec<&Shot> = after.shots.iter().zip(&before.shots).filter(|(a, b)| a != b).map(|(a, _)| a).collect();
    assert!(changed.iter().all(|shot| shot.asset("speaker") == newcomer));
    // It is one of four candidates for forty lines.
    assert!((3..=20).contains(&changed.len()), "it won {} picks", changed.len());
    assert_eq!(after.sounds, before.sounds);
}

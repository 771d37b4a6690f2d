//! NFSPL from outside: run, performed, and converted for an independent interpreter.

use std::process::Command;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::support::*;

const PLAY: &str = "play.nfspl";

/// Reads `[[play, input], …]` and writes the output of each, so that Python starts only once.
const INTERPRETER: &str = "
import contextlib, io, json, sys
from shakespearelang import Shakespeare
outputs = []
for play, text in json.load(sys.stdin):
    sys.stdin = io.StringIO(text)
    with contextlib.redirect_stdout(io.StringIO()) as output:
        try:
            Shakespeare(play).run()
        except Exception as error:
            print(error)
    outputs.append(output.getvalue())
json.dump(outputs, sys.stdout)
";

fn sample() -> String {
    std::fs::read_to_string(in_repository("sample-scripts/countdown.nfspl")).unwrap()
}

fn speech(lines: &str) -> String {
    format!("Main {{ Start {{ stage(a, b) }} Loop {{ a {{\n{lines}\n}} }} }}")
}

fn run(show: &TestShow, program: &str, input: &str, options: &[&str]) -> Run {
    show.write(PLAY, program);
    Running::fed(show.command(&[&["run", PLAY], options].concat()), input.as_bytes()).finish()
}

/// Checks that each program, on its input, prints the same here and as a play in `shakespearelang`.
fn agree(programs: &[(String, String)]) {
    let show = TestShow::empty();
    let mut ours = Vec::new();
    let mut plays = Vec::new();
    for (seed, (program, input)) in programs.iter().enumerate() {
        ours.push(run(&show, program, input, &[]).ok().stdout);
        plays.push((show.run(&["convert", PLAY, "--to", "spl", "--seed", &seed.to_string()]).ok().stdout, input));
    }
    let mut command = Command::new(test_python());
    command.args(["-X", "utf8", "-c", INTERPRETER]);
    let theirs = Running::fed(command, &serde_json::to_vec(&plays).unwrap()).finish().ok().json();
    for (index, output) in ours.iter().enumerate() {
        assert!(!output.is_empty());
        assert_eq!(theirs[index].as_str().unwrap(), output, "\n{}\n{}", programs[index].0, plays[index].0);
    }
}

/// Writes programs that end, stay far below 2⁵³, and neither divide by zero nor pop an empty stack.
struct Author(ChaCha8Rng);

impl Author {
    fn below(&mut self, limit: usize) -> usize {
        self.0.next_u32() as usize % limit
    }

    fn one_of<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }

    fn value(&mut self, depth: usize) -> String {
        match self.below(if depth == 0 { 3 } else { 6 }) {
            0 => (self.below(600) as i64 - 300).to_string(),
            1 => self.one_of(&["@you", "@you", "@me", "idle"]).to_owned(),
            2 => self.one_of(&["0", "1", "-1", "'z'", "-@you"]).to_owned(),
            3 => format!("({} {} {})", self.value(depth - 1), self.one_of(&["+", "-", "*"]), self.value(depth - 1)),
            _ => format!(
                "({} {} {})",
                self.value(depth - 1),
                self.one_of(&["/", "%"]),
                self.one_of(&["-7", "-2", "3", "10"])
            ),
        }
    }

    fn test(&mut self) -> String {
        let left = self.value(1);
        let right = if self.below(3) == 0 { left.clone() } else { self.value(0) };
        format!("test_{}{}({left}, {right})", self.one_of(&["", "not_"]), self.one_of(&["eq", "gt", "lt"]))
    }

    fn lines(&mut self) -> String {
        let condition = self.one_of(&["if_true", "if_false"]);
        match self.below(7) {
            0 | 1 => format!("@you.set({} % 1000) @you.print_int", self.value(2)),
            2 => format!("{} {condition}(@you.print_int)", self.test()),
            3 => format!("{condition}({})", self.test()),
            4 => "@you.push_self @you.push_me @you.pop @you.print_int @you.pop".to_owned(),
            5 => format!("@you.{} @you.print_int", self.one_of(&["read_int", "read_int @you.read_char"])),
            _ => format!("@you.push({}) @you.set('é') @you.print_char @you.pop @you.set(@you % 99)", self.value(1)),
        }
    }

    /// Three acts, which may skip forward and are then played again from the second.
    fn program(&mut self) -> String {
        let mut text =
            "Opening { Only { stage(idle, a, b) unstage(a) b { @you.set(-5) } unstage(idle) stage(a) } }\n".to_owned();
        for (act, onward) in [("First", "Second"), ("Second", "Closing")] {
            text += &format!("{act} {{\n");
            for scene in ["Early", "Late"] {
                let target = if scene == "Early" { self.one_of(&["Late", onward]) } else { onward };
                let speaker = self.one_of(&["a", "b"]);
                let lines = [self.lines(), self.lines()].join("\n");
                text += &format!("{scene} {{ {speaker} {{\n{lines}\nif_true(goto({target})) }} }}\n");
            }
            text += "}\n";
        }
        text + "Closing { Only { unstage(b) stage(idle) a { @you.set(@you + 1) @you.print_int test_lt(@you, -3) }
                unstage_all stage(a, b) b { if_true(goto(First)) } } }"
    }
}

#[test]
fn random_programs_print_the_same_in_shakespearelang() {
    let mut author = Author(ChaCha8Rng::seed_from_u64(9));
    let input: String = (100..140).map(|number| format!("{}\n", number * 7)).collect();
    agree(&(0..10).map(|_| (author.program(), input.clone())).collect::<Vec<_>>());
}

#[test]
fn the_sample_every_name_and_numbers_of_every_size_work_in_shakespearelang() {
    let numbers = [47, 48, 255, 256, -65_535, 65_536, 127_917, -4_294_967_297, i64::MAX, -i64::MAX];
    let counting = speech(&numbers.map(|number| format!("@you.set({number}) @you.print_int\n")).concat());
    let crowd: Vec<_> = (0..118).map(|index| format!("v{index}")).collect();
    let crowd =
        format!("A {{ S {{ stage({}) unstage_all stage(v0, v1) v0 {{ @you.print_int }} }} }}", crowd.join(", "));
    agree(&[sample(), counting, crowd].map(|program| (program, String::new())));
}

#[test]
fn run_copies_standard_input_to_standard_output() {
    let echo = "A { S { stage(a, b) } Loop { a { @you.read_char test_lt(@you, 0) if_false(@you.print_char) if_false(goto(Loop)) } } }";
    assert_eq!(run(&TestShow::empty(), echo, "Ça va? 🎭\n", &[]).ok().stdout, "Ça va? 🎭\n");
}

#[test]
fn a_fault_points_at_its_line_after_the_output_so_far() {
    let show = TestShow::empty();
    assert_eq!(run(&show, &speech("@you.print_int\n@you.pop"), "", &[]).exits(1).says("play.nfspl:3:1").stdout, "0");
    run(&show, &speech("goto(Loop)"), "", &["--max-steps", "500"]).exits(1).says("play.nfspl:2:1").says("500 steps");
}

#[test]
fn run_and_spl_are_for_nfspl_only() {
    let show = TestShow::empty();
    show.write(SCRIPT, "[pause: 1s]");
    show.run(&["run", SCRIPT]).exits(1).says("NFSPL");
    show.run(&["convert", SCRIPT, "--to", "spl"]).exits(1).says("only NFSPL");
}

#[test]
fn a_performance_follows_its_input_and_speaks_the_lines_of_the_play() {
    let show = TestShow::empty();
    show.write(PLAY, speech("test_eq(a, 0)\n@you.read_int\ntest_gt(@you, 0)\nif_true(goto(Loop))"));
    show.write("input.txt", "5\n0\n");
    let plan = show.timeline_of(PLAY, &["--input", "input.txt"]);
    assert!(plan.kinds().iter().all(|&kind| kind == "stage"));
    assert_eq!(plan.said().iter().filter(|&&text| text == "Listen to your heart.").count(), 2);
    let play = show.run(&["convert", PLAY, "--to", "spl"]).ok().stdout;
    assert!(plan.subtitles.iter().all(|line| line.speaker == "a" && play.contains(&line.text)));
    show.run(&["check", PLAY]).exits(1).says("--input");
}

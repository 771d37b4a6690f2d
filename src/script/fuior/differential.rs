//! Random programs say the same lines in an episode and, converted, in real Lua.

use std::process::Command;

use super::*;
use crate::model::cue::Event;
use crate::script::Language;
use crate::script::test_run::{TestRandom, TestRun};

const PROGRAMS: u64 = 200;

/// Plays a converted story with these answers, and prints what an episode would show.
const RUNTIME: &str = r#"
local function play(chunk, answers)
  chunk()({
    vars = {},
    say = function(who, text, state) print(who .. (state and " is " .. state .. "\n" .. who or "") .. " says " .. text) end,
    choose = function(texts) print(table.concat(texts, "|")) return table.remove(answers, 1) end,
    command = function(name, who, state) if name == "animate" then print(who .. " is " .. state) end end,
  })
  print("--")
end
"#;

const WORDS: [&str; 6] = ["plain", "a \"quote\"", "back\\slash\\", "]] --[[ x", "100% #1 é 🎭", "\") os.exit(3) (\""];

struct ProgramGenerator {
    random: TestRandom,
    /// The commands so far. Each may only call earlier ones, so every program ends.
    commands: usize,
}

impl ProgramGenerator {
    /// Written without regard to precedence: reading it is part of what is compared.
    fn number(&mut self, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        match self.random.below(if depth == 0 { 2 } else { 9 }) {
            0 => self.random.one_of(&["0", "1", "2", "7", "0.5", "2.25"]).to_owned(),
            1 => self.random.one_of(&["n", "bounded", "unset", "größe"]).to_owned(),
            2 => format!("-{}", self.number(inner)),
            3 => format!("({})", self.number(inner)),
            4 => format!("{}({}, {})", self.random.one_of(&["min", "max"]), self.number(inner), self.number(inner)),
            5 => format!("(({}) and {} or {})", self.truth(inner), self.number(inner), self.number(inner)),
            6 if self.commands > 0 => format!("f{}({})", self.random.below(self.commands), self.number(inner)),
            _ => format!("{} {} {}", self.number(inner), self.random.one_of(&["+", "-", "*", "/"]), self.number(inner)),
        }
    }

    fn truth(&mut self, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        match self.random.below(if depth == 0 { 1 } else { 6 }) {
            0 => self
                .random
                .one_of(&["true", "false", "flag", "unset", "0", "game()", "word = \"b\"", "word < \"b\""])
                .into(),
            1 => format!("not {}", self.truth(inner)),
            2 => format!("{} {} {}", self.truth(inner), self.random.one_of(&["and", "or"]), self.truth(inner)),
            _ => {
                let sign = self.random.one_of(&["<", "<=", ">", ">=", "=", "!="]);
                format!("{} {sign} {}", self.number(inner), self.number(inner))
            }
        }
    }

    fn block(&mut self, depth: usize) -> String {
        (0..=self.random.below(4)).map(|_| self.statement(depth) + "\n").collect()
    }

    fn statement(&mut self, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        let variable = self.random.one_of(&["n", "bounded", "größe"]);
        let words = format!("{} {}", self.random.below(1000), self.random.one_of(&WORDS));
        match self.random.below(if depth == 0 { 7 } else { 11 }) {
            0 | 1 => format!("ana: {}{words}", self.random.one_of(&["", "[glad] "])),
            2 => format!("{variable} {} {}", self.random.one_of(&["=", "+", "-"]), self.number(2)),
            3 => self
                .random
                .one_of(&["set flag", "unset flag", "word = \"b\"", "word = i\"\\\"c\"", "var n", "game 1 x"])
                .into(),
            4 => format!("animate bo {{{} and \"up\" or \"down\"}}", self.truth(0).replace("0", "n > 1")),
            5 if self.commands > 0 => format!("f{} {{{}}}", self.random.below(self.commands), self.number(1)),
            6 if self.random.below(4) == 0 => format!("return {}", self.number(1)),
            5 | 6 => format!("if {}\nbo: {words}\nend", self.truth(3)),
            7 | 8 => {
                let [first, second, third] = [(); 3].map(|()| self.block(inner));
                format!("if {}\n{first}elseif {}\n{second}else\n{third}end", self.truth(3), self.truth(2))
            }
            _ => {
                let option = |index| format!("* [{}] {index} {words}\n{}", self.truth(2), self.block(inner));
                format!("choose\n{}end", (0..3).map(option).collect::<String>())
            }
        }
    }

    fn program(seed: u64) -> String {
        let mut generator = Self { random: TestRandom::new(seed), commands: 0 };
        let mut text = "var n = 3\nvar bounded: number @min(-2) @max(6.5)\nvar word = \"a\"\n".to_owned();
        for (index, parameter) in ["n", "größe", "bounded"].into_iter().enumerate() {
            text +=
                &format!("command f{index}({parameter})\n{}return {}\nend\n", generator.block(1), generator.number(2));
            generator.commands += 1;
        }
        text + "ana: begin\n" + &generator.block(3) + &generator.block(2)
    }
}

#[test]
fn lua_says_the_same_lines() {
    let mut lua = RUNTIME.to_owned();
    let mut expected = Vec::new();
    let mut menus = 0;
    for seed in 0..PROGRAMS {
        let text = ProgramGenerator::program(seed);
        let options = Options { seed: Some(seed), ..Options::default() };
        let TestRun { cues, mut report } = TestRun::with(Language::Fuior, &text, &options);
        assert!(!report.has_errors(), "{text}\n{}", report.to_text(false));
        let mut shown = String::new();
        let mut answers = String::new();
        for cue in &cues.list {
            if let Event::Menu { options, chosen, .. } = &cue.event {
                shown += &options.join("|");
                answers += &format!("{},", chosen + 1);
                menus += 1;
            } else {
                shown += &crate::script::test_run::sketch(&cue.event);
            }
            shown.push('\n');
        }
        let script = Source::from_text("script", &text, &mut report);
        let chunk = to_lua(&script, &mut Files::default(), &options, &mut report);
        lua += &format!("play(function()\n{chunk}end, {{{answers}}})\n");
        expected.push((text, shown));
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, lua).unwrap();
    let output = Command::new("lua5.4").arg(file.path()).output().expect("this test needs lua5.4");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8(output.stdout).unwrap();
    let runs: Vec<_> = printed.split_terminator("--\n").collect();
    assert!(runs.len() == expected.len() && menus > PROGRAMS, "{} runs, {menus} menus", runs.len());
    for (run, (text, shown)) in runs.iter().zip(&expected) {
        assert_eq!(run, shown, "{text}");
    }
}

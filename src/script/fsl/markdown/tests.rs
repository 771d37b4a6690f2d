use super::without_markdown;
use crate::script::Language;
use crate::script::test_run::{TestRandom, TestRun, examples};

const CLEAN: &str = "@inn\nana: [happy] It is *not* mine, **not** at all!\n[pause: 2s]\nold_bo: Whose, then?";

fn cues(text: &str) -> Vec<String> {
    let unmarked = without_markdown(text).map_or(text.to_owned(), |unmarked| unmarked.text);
    assert_eq!(unmarked.split('\n').count(), text.split('\n').count());
    TestRun::of(Language::Fsl, &unmarked).sketch()
}

fn with_names(pattern: &str) -> String {
    CLEAN.replace("ana:", &pattern.replace("NAME", "ana")).replace("old_bo:", &pattern.replace("NAME", "old_bo"))
}

fn with_lines(pattern: &str) -> String {
    CLEAN.lines().map(|line| pattern.replace("LINE", line) + "\n").collect()
}

#[test]
fn a_marked_up_script_gives_the_cues_of_the_clean_one() {
    let names = "**NAME:**|**NAME**:|*NAME*:|*NAME:*|__NAME:__|__NAME__:|_NAME_:|_NAME:_|***NAME:***|**_NAME_**:|\
                 `NAME`:|**NAME: **|- NAME:|* **NAME:**|> NAME:|>NAME:|> - *NAME*:|• NAME:|1. **NAME:**";
    let lines = ["> LINE\n>", "- LINE", "`LINE`", "LINE\n\n---", "LINE\n* * *", "## Next\n+ LINE\\", "> LINE<br>"];
    let bold = with_names("**NAME:**");
    let others = [
        format!("```fsl\n{CLEAN}\n```"),
        format!("Sure! Here it is:\n\n~~~\n{CLEAN}\n~~~\n\nWould you like more?"),
        CLEAN.replace("@inn", "```\n@inn").replace("[pause", "```\nAnd then, later: this.\n```text\n[pause") + "\n```",
        format!("Here is the scene:\n\nThe Inn\n=======\n**Scene 1: Night**\n{bold}\n*They leave.*\n\n---\nEnjoy!"),
        bold.replace("@inn", "**@inn**").replace("[happy]", "*[happy]*").replace("[pause: 2s]", "`[pause: 2s]`"),
        bold.replace("**ana:** [happy]", "**ana** _[happy]_:").replace("@inn", "@**inn**"),
        bold.replace('_', "\\_").replace('!', "\\!").replace("*not* m", "\\*not\\*&nbsp;m"),
        CLEAN.replace('[', "\\[").replace(']', "\\]").replace('_', "\\_").replace('*', "\\*"),
        CLEAN.replace("ana", "1. ana").replace("old_bo", "2. old_bo"),
        CLEAN.lines().zip(1..).map(|(line, number)| format!("{number}) {line}\n")).collect(),
    ];
    for pasted in names.split('|').map(with_names).chain(lines.map(with_lines)).chain(others) {
        println!("{pasted}\n");
        assert_eq!(cues(&pasted), cues(CLEAN));
    }
}

#[test]
fn a_script_without_markdown_is_left_alone() {
    let scripts = [
        CLEAN,
        "@inn\n# **ana:** cut\n## bo: cut too\nana: - Well. > 3 * 4, _so_ `there` --- \\*",
        "@inn\n1. Soldat: Halt!\n2. Soldat: Wer da?",
        "@inn\n1. Soldat: Halt!\n2. Soldat: Wer da?\n1. Bürger: Ich.",
        "@inn\nana: Who?\n1. Soldat: Halt!\n2. Bürger: Ich.",
        "@_attic_\nana: Who?\n_ghost_: Boo.",
        "@inn\n_ghost: I am _not_ here.\n*star: a *b* c\n***: Censored.\n-: Dash.\n>_<: Ow.\n\"**ana**\": Bold.",
        "@inn\nana: \\[closed\\] ¯\\_(ツ)_/¯ &amp; \\\n\\#1: First.",
    ];
    for script in scripts.into_iter().chain(examples(include_str!("../../../../docs/fsl.md"), "fsl")) {
        assert!(without_markdown(script).is_none(), "{script}");
    }
}

#[test]
fn escapes_keep_their_meaning_beside_plain_tags_and_in_a_fence() {
    assert_eq!(cues("@inn\n**ana:** \\[shut\\] [sad]")[1..], ["ana says [shut]", "ana is sad"]);
    assert_eq!(cues("@inn\n**ana:** It says \\[shut\\] \\# 4")[1], "ana says It says [shut] # 4");
    assert_eq!(cues("```\n@inn\nana: ¯\\_(ツ)_/¯\n```")[1], "ana says ¯\\_(ツ)_/¯");
}

#[test]
fn the_keys_of_a_block_may_be_a_list() {
    let pasted = "**seed:** 7\n**[title-card]**\n\n- **text:** \"Two\"\n- **duration:** 2s";
    assert_eq!(cues(pasted), cues("[title-card]\ntext: Two\nduration: 2s"));
}

#[test]
fn a_speech_that_has_lost_its_name_is_still_an_error() {
    for pasted in ["@inn\n**ana:** Hi.\nHello.\n**ana:** Bye.", "@inn\n**ana:** Hi.\nHello.", "```\n@inn\nHello.\n```"]
    {
        TestRun::of(Language::Fsl, &without_markdown(pasted).unwrap().text).fails("3:1", "no speaker");
    }
}

#[test]
fn no_mixture_of_marks_panics_or_moves_a_line() {
    let mut random = TestRandom::new(14);
    let scraps = ["**", "*", "_", "`", "```", "> ", "- ", "1. ", "[", "]", "\\[", "---", "@", ":", "•", "<br>"];
    for _ in 0..3000 {
        let text = random.mangle(&with_names("**NAME:**"), &scraps);
        if let Some(unmarked) = without_markdown(&text) {
            assert_eq!(unmarked.text.split('\n').count(), text.split('\n').count(), "{text}");
        }
    }
}

use super::*;

fn settings(text: impl AsRef<[u8]>) -> Result<Vec<Setting>> {
    parse(text.as_ref(), Path::new("a.toml"))
}

fn only(text: &str) -> Setting {
    let mut settings = settings(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(settings.len(), 1, "{text}");
    settings.remove(0)
}

fn fault(text: impl AsRef<[u8]>) -> String {
    settings(text).unwrap_err().to_string()
}

#[test]
fn a_word_is_read_however_it_is_typed() {
    for text in [
        "side = \"Left\"",
        "Side = LEFT",
        "side = “left” # Ana’s",
        "side = „left“",
        "side = « left »",
        "side = ‘left’,",
        "side = \"left",
        "side = \" left. \"",
        "side: left // as filmed",
        "\"side\": \"left\",",
        "- side = `left`;",
        "side\u{A0}=\u{2009}\u{200B}'left'",
        "ｓｉｄｅ　＝　＂ｌｅｆｔ＂",
        "```toml\n; Ana\nside = 'left'\n```\n",
    ] {
        let setting = only(text);
        assert_eq!(setting.key(), "side", "{text}");
        assert_eq!(setting.one_of(&[("right", 1), ("left", 2)]).ok(), Some(2), "{text}");
    }
}

#[test]
fn a_flag_is_read_however_it_is_typed() {
    for (value, flag) in [("true", true), ("\"false\"", false), ("True", true), ("NO", false), ("“yes”", true)] {
        assert_eq!(only(&format!("on = {value}")).flag().ok(), Some(flag), "{value}");
    }
    assert!(only("on = maybe").flag().is_err());
}

#[test]
fn a_number_is_read_however_it_is_typed() {
    for value in ["-0.5", "\"-0.5\"", "-.5", "−0.5", "–0,5", "-0,500", "-00.5", "-50%", "-5e-1", "－０．５", "-0.5;"]
    {
        assert_eq!(only(&format!("n = {value}")).number(-1.0..=1.0).ok(), Some(-0.5), "{value}");
    }
    for value in ["1,250", "nan", "inf", "[1]", "1 2", "big", "true", "''", "1e9"] {
        assert!(only(&format!("n = {value}")).number(0.0..=2000.0).is_err(), "{value}");
    }
}

#[test]
fn a_list_is_read_however_it_is_typed() {
    let pair = |value| only(&format!("at = {value}")).numbers([("x", -9.0..=9.0), ("y", -9.0..=9.0)]).ok();
    for value in [
        "[0.05, -1]",
        "['0.05', \"-1\"]",
        "[“0.05”, “-1”]",
        "\"[0.05, -1]\"",
        "(0.05, -1)",
        "0.05,-1",
        "[.05 −1]",
        "[0,05; -1]",
        "[0,05, -1] # a little",
        "[\n  0.05,\n  −1,\n]",
    ] {
        assert_eq!(pair(value), Some([0.05, -1.0]), "{value}");
    }
    for value in ["[1]", "1", "[0,5, 1]", "[1, 10]", "[1, one]", "[[1, 1]]"] {
        assert_eq!(pair(value), None, "{value}");
    }
}

#[test]
fn a_colour_is_read_however_it_is_typed() {
    let colour = |value| only(&format!("Color = {value}")).colour().ok().map(|colour| colour.0);
    for value in
        ["'#87CEEB'", "#87ceeb", "#87ceeb # sky", "87ceeb", "Sky Blue", "[135, 206, 235]", "rgb(135, 206, 235)"]
    {
        assert_eq!(colour(value), Some([135, 206, 235]), "{value}");
    }
    for value in ["# none yet", "'#12'", "skye", "transparent", "[135, 206, 256]", "true"] {
        assert_eq!(colour(value), None, "{value}");
    }
}

#[test]
fn line_ends_and_encodings_change_neither_values_nor_line_numbers() {
    let text = "# Zoë\nb = “1”\n\na = 2\n";
    let little: Vec<u8> = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let western = encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    let ends = ["\r", "\r\n"].map(|end| format!("\u{FEFF}{}", text.replace('\n', end)).into_bytes());
    for bytes in [little, big, western].into_iter().chain(ends) {
        let settings = settings(bytes).unwrap();
        assert_eq!(settings[0].number(0.0..=9.0).unwrap(), 1.0);
        assert_eq!(settings[1].error("here").to_string(), "a.toml:4: here");
    }
}

#[test]
fn a_fault_has_its_line_its_cause_and_its_cure() {
    assert!(fault("a = 1\rjust words\r").starts_with("a.toml:2: cannot read `just words`"));
    assert!(fault("a = 1\nb = [\n\n").starts_with("a.toml:2: cannot read `b = [`"));
    for twice in ["a = 1\n\na = 2", "a = 1\n\nA = 2", "a = 1\n\na: two"] {
        assert!(fault(twice).starts_with("a.toml:3:") && fault(twice).ends_with(KEEP_ONE), "{}", fault(twice));
    }
    let empty = only("\non =").flag().unwrap_err();
    assert_eq!(empty.to_string(), "a.toml:2: `on` has no value\n  = help: write true or false");
    assert!(only("[ana]\nseat = 1").unknown(&["seat"]).to_string().contains("no `[headings]`"));
    assert!(fault("{\\rtf1 a = 1}").contains("Make Plain Text"));
    assert!(fault("#".repeat(MOST_BYTES + 1)).contains("256 KiB"));
}

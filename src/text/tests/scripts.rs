//! Each kind of writing, checked by something that unshaped text would get wrong.

use super::*;

fn width(text: &str) -> usize {
    InkedPixels::white(&subtitle(text)).across().len()
}

/// Whether the leftmost pixels of `whole` are those of `part` alone.
fn opens_with(whole: &str, part: &str) -> bool {
    let whole = InkedPixels::white(&subtitle(whole));
    let part = InkedPixels::white(&subtitle(part));
    let shift = whole.across().start - part.across().start;
    let shared = part.0.iter().filter(|(x, y)| whole.0.contains(&(x + shift, *y))).count();
    shared * 100 > part.0.len() * 85
}

#[test]
fn arabic_letters_join() {
    assert_eq!(InkedPixels::white(&subtitle("مستقبل")).blots().len(), 1);
    assert_eq!(InkedPixels::white(&subtitle("م\u{200c}س\u{200c}ت\u{200c}ق\u{200c}ب\u{200c}ل")).blots().len(), 6);
}

#[test]
fn urdu_letters_join_though_the_built_in_font_has_only_some() {
    // The last letter of each word is the one that it lacks.
    for word in ["ملے", "حملہ"] {
        assert_eq!(InkedPixels::white(&subtitle(word)).blots().len(), 1, "{word}");
    }
}

#[test]
fn hebrew_runs_leftward_around_latin_and_digits() {
    assert!(opens_with("אם", "ם") && !opens_with("אם", "א"));
    assert!(opens_with("שלום OK", "OK"));
    assert!(opens_with("חדר 47", "47") && !opens_with("חדר 47", "74"));
    assert!(opens_with("שלום OK!", "!") && opens_with("OK שלום!", "OK"));
}

#[test]
fn a_second_line_keeps_the_direction_of_the_first() {
    let ink = InkedPixels::white(&subtitle("אתמול קניתי בחנות הגדולה שבעיר, WWW וגם עוד משהו קטן."));
    let second = ink.within(925..1000);
    let last = second.blots()[0].clone();
    assert!(last.len() < 12 && second.0.iter().all(|(x, y)| !last.contains(x) || *y > 945), "a full stop is leftmost");
}

#[test]
fn devanagari_forms_conjuncts_and_moves_its_short_i() {
    assert!(width("क्ष") * 10 < width("कष") * 7);
    // The hook of the vowel rises above the headline, from the left of the consonant that it follows.
    let ink = InkedPixels::white(&subtitle("कि"));
    let hook = ink.within(0..InkedPixels::white(&subtitle("क")).down().start - 2);
    assert!(hook.across().start - ink.across().start < 8);
}

#[test]
fn thai_tones_stack_above_vowels_and_lines_break_between_clusters() {
    let top = |text| InkedPixels::white(&subtitle(text)).down().start;
    assert!(top("ที่") < top("ท่") - 5 && top("ที่") < top("ที") - 5);
    for count in 8..14 {
        let lines = plain(&spoken(&"เที่ยวน้ำ".repeat(count)));
        let (_, second) = lines.split_once('\n').unwrap();
        assert!(second.starts_with("เที่") || second.starts_with("น้ำ"), "{lines}");
    }
}

#[test]
fn chinese_and_japanese_wrap_without_spaces() {
    for text in ["国".repeat(30), "国の".repeat(15)] {
        let ink = InkedPixels::white(&subtitle(&text));
        assert_eq!(ink.bands().len(), 2);
        assert!((14 * 52..=16 * 52).contains(&ink.across().len()), "{:?}", ink.across());
    }
}

#[test]
fn a_shared_character_takes_its_japanese_form_beside_kana() {
    assert!(opens_with("直是", "直") && !opens_with("直す", "直"));
}

#[test]
fn emoji_are_in_colour_and_their_sequences_are_one_picture() {
    let red = |text| {
        InkedPixels::of(&subtitle(text), |[red, green, _, alpha]| alpha > 200 && red > 170 && green < 110).0.len()
    };
    assert!(red("🍎") > 800 && red("❤\u{fe0f}") > 800 && red("🇯🇵") > 200);
    assert_eq!(red("❤ 1 ©"), 0);
    // The built-in font has this face too, as a line drawing.
    assert!(InkedPixels::of(&subtitle("😀"), |[red, _, blue, _]| red > 230 && blue < 90).0.len() > 800);
    for sequence in ["👩‍👩‍👧", "👍🏽", "🇯🇵", "1\u{fe0f}\u{20e3}"] {
        assert!(subtitle(sequence).image.width() < 80, "{sequence}");
    }
}

#[test]
fn composed_and_decomposed_accents_look_alike() {
    assert!(subtitle("Cafe\u{301} Vie\u{323}\u{302}t") == subtitle("Café Việt"));
}

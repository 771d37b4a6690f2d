//! What a show's settings and a line's emphasis do to a subtitle.

use super::*;
use crate::base::units::Rgb;
use crate::model::subtitle_look::{Backing, Position, SubtitleLook};

fn drawn(words: Words, look: SubtitleLook, frame: Size) -> Sprite {
    FONTS.subtitle(&ShownSubtitle { words, look, revealed: None }, frame)
}

#[test]
fn large_type_takes_more_lines_and_keeps_its_size() {
    let look = SubtitleLook { size: 2000, ..SubtitleLook::default() };
    let ink = InkedPixels::white(&drawn(spoken(&"HEH THE ".repeat(10)), look, Size::new(960, 540)));
    assert!(
        ink.bands().len() > 2 && ink.bands().iter().all(|band| (37..=39).contains(&band.len())),
        "{:?}",
        ink.bands()
    );
}

#[test]
fn every_look_stays_within_the_frame_and_by_default_above_the_buttons() {
    let words = Words { label: Some("Ana".to_owned()), ..marked(&"Jiggly **puffy** *quay* ".repeat(4)) };
    for frame in &SHAPES[1..] {
        for position in [None, Some(Position::Bottom), Some(Position::Top), Some(Position::Middle)] {
            for (size, backing) in [(250, Backing::Outline), (1000, Backing::Box), (4000, Backing::Box)] {
                let sprite = drawn(words.clone(), SubtitleLook { size, position, backing, colour: None }, *frame);
                assert_framed(&sprite, *frame);
                if position.is_none() && frame.height > frame.width {
                    assert!(InkedPixels::of(&sprite, |pixel| pixel[3] > 0).down().end <= frame.height as i32 * 3 / 4);
                }
            }
        }
    }
}

#[test]
fn a_dark_colour_is_kept_and_gets_a_light_outline() {
    let look = SubtitleLook { colour: Some(Rgb([0, 0, 128])), ..SubtitleLook::default() };
    let sprite = drawn(spoken("Hello"), look, Size::FULL_HD);
    let navy = InkedPixels::coloured(&sprite, [0, 0, 128]).across();
    let rim = InkedPixels::white(&sprite).across();
    assert!(rim.start < navy.start && navy.end < rim.end);
}

#[test]
fn only_the_stressed_word_leans_or_is_heavier() {
    for stem in ["I", "丨"] {
        let sprite = FONTS.usual_subtitle(&marked(&format!("{stem} *{stem}* **{stem}**")), Size::FULL_HD);
        let ink = InkedPixels::white(&sprite);
        let Range { start, end } = ink.down();
        let top = ink.within(start + 6..start + 7).blots();
        let foot = ink.within(end - 7..end - 6).blots();
        assert!(top[0] == foot[0] && top[1].start >= foot[1].start + 4 && top[2] == foot[2], "{top:?} {foot:?}");
        assert!(top[2].len() >= top[0].len() + 2, "{top:?}");
    }
}

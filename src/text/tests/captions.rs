//! Cards, menus, the board and labels.

use super::*;
use crate::base::units::Rgb;
use crate::model::timeline::Caption;

const FRAME: Size = Size::new(960, 540);
const MARKED: [u8; 3] = [255, 214, 102];

fn card(text: &str) -> Caption {
    Caption::Card { text: text.to_owned(), ink: Rgb::WHITE, outlined: false }
}

fn menu(count: usize, text: &str, chosen: Option<usize>) -> Caption {
    Caption::Menu { prompt: None, options: vec![text.to_owned(); count], chosen }
}

#[test]
fn a_card_is_large_centred_and_keeps_its_line_breaks() {
    let ink = InkedPixels::white(&FONTS.caption(&card("THE\nEND\n\nHE HE"), FRAME));
    let bands = ink.bands();
    assert!(bands.len() == 3 && bands[0].len() > 35, "{bands:?}");
    assert!((bands[2].end - bands[1].end).abs_diff(2 * (bands[1].end - bands[0].end)) <= 2);
    assert!((ink.down().start + ink.down().end - 540).abs() <= 4);
    assert!((ink.across().start + ink.across().end - 960).abs() <= 4);
}

#[test]
fn a_card_shrinks_before_it_breaks_a_word_or_the_writers_line() {
    assert_eq!(
        InkedPixels::white(&FONTS.caption(&card("LATER\nSOMEWHERE UNDER THE OLD BRIDGE"), FRAME)).bands().len(),
        2
    );
    let ink = InkedPixels::white(&FONTS.caption(&card("ENTHULLUNGSFEIERLICHKEITEN"), SHAPES[1]));
    assert_eq!(ink.bands().len(), 1);
}

#[test]
fn a_cards_outline_contrasts_with_its_ink() {
    let count = |ink, outlined, colour| {
        let sprite = FONTS.caption(&Caption::Card { text: "Later".to_owned(), ink, outlined }, FRAME);
        InkedPixels::coloured(&sprite, colour).0.len()
    };
    assert!(count(Rgb::BLACK, true, [255; 3]) > 500 && count(Rgb::WHITE, true, [12, 12, 16]) > 500);
    assert_eq!(count(Rgb::BLACK, false, [255; 3]), 0);
}

#[test]
fn a_menu_marks_the_chosen_row_and_does_not_move() {
    let open = FONTS.caption(&menu(3, "Run", None), FRAME);
    assert!(open.y > 540 * 6 / 10 && (open.y + open.image.height() as i32 - 518).abs() <= 4, "it is below the faces");
    assert!((150..250).contains(&open.image.get_pixel(8, open.image.height() / 2)[3]), "the panel is translucent");
    let rows = InkedPixels::white(&open).bands();
    for (index, row) in rows.iter().enumerate() {
        let closed = FONTS.caption(&menu(3, "Run", Some(index)), FRAME);
        assert_eq!((closed.x, closed.y, closed.image.dimensions()), (open.x, open.y, open.image.dimensions()));
        let marked = InkedPixels::coloured(&closed, MARKED).down();
        assert_eq!(rows.iter().filter(|row| marked.contains(&row.start)).collect::<Vec<_>>(), [row]);
    }
    assert_eq!(rows.len(), 3);
}

#[test]
fn a_long_menu_scrolls_to_the_chosen_option() {
    assert!(InkedPixels::coloured(&FONTS.caption(&menu(500, "Run", Some(321)), FRAME), MARKED).0.len() > 2000);
}

#[test]
fn the_board_is_fixed_width_and_within_the_top_22_percent() {
    let board = |text: &str| FONTS.caption(&Caption::Board { text: text.to_owned() }, FRAME);
    let last_letter = |text| InkedPixels::of(&board(text), |pixel| pixel[1] > 180).blots().pop();
    assert_eq!(last_letter("iiii  H"), last_letter("MMMMM H"));
    let capital = |text| InkedPixels::of(&board(text), |pixel| pixel[1] > 180).bands()[0].len();
    assert!(capital("H").abs_diff(2 * capital("H\nH\nH\nH")) <= 2, "a short output is twice as large");
    let full = board(&"output\n".repeat(50));
    assert!(full.y as u32 + full.image.height() <= 540 * 22 / 100);
    assert!(full == board(&format!("earlier\n{}", "output\n".repeat(4))));
}

#[test]
fn captions_stay_within_a_frame_of_any_shape() {
    let essay = "On and on it went. ".repeat(40);
    let captions = [
        card(&essay),
        card(&"W".repeat(300)),
        card(&"A\n".repeat(100)),
        menu(1, &essay, Some(0)),
        menu(40, &essay[..150], None),
        Caption::Board { text: "漢".repeat(500) },
    ];
    for frame in SHAPES {
        for caption in captions.iter() {
            assert_framed(&FONTS.caption(caption, frame), frame);
        }
    }
}

#[test]
fn a_label_wraps_and_ends_in_an_ellipsis_when_cut() {
    let label = |text, lines| FONTS.label(text, 20.0, 100, lines, Rgb::BLACK);
    assert_eq!(label("HHHH HHHH HHHH", 5).height(), 3 * 27);
    assert!(label("HHHH HHHH HHHH", 5) == label("HHHH\nHHHH\nHHHH", 3));
    // Five of these letters and an ellipsis are 95 pixels wide.
    assert!(label("HHHH HHHHHH HHHH", 2) == label("HHHH\nHHHHH…", 2));
    assert!(label("HH\nHH", 1) == label("HH …", 1));
}

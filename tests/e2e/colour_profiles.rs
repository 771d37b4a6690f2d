//! Stills that carry a colour profile, and the rarer kinds of TIFF.

use std::fs::{self, File};

use image::codecs::{jpeg::JpegEncoder, png::PngEncoder, tiff::TiffEncoder, webp::WebPEncoder};
use image::{DynamicImage, GrayImage, ImageEncoder, Luma, RgbImage};
use moxcms::{
    ColorProfile, DataColorSpace, LutDataType, LutStore, LutType, LutWarehouse, Matrix3d, ProfileClass,
    curve_from_gamma,
};

use crate::support::*;

const LINE: &str = "@cafe\nana: Hello.\n";
/// A file's kind is told from its contents, so one name serves for all.
const BACKGROUND: &str = "locations/cafe/backgrounds/left.png";
const FIGURE: &str = "characters/ana/states/neutral/front-34/a.png";

/// One colour, as Display P3 and as sRGB.
const STORED_P3: Rgb = [202, 61, 50];
const VIVID: Rgb = [220, 40, 40];

fn flat(colour: Rgb) -> DynamicImage {
    RgbImage::from_pixel(32, 18, image::Rgb(colour)).into()
}

fn encoded(picture: &DynamicImage, format: &str, icc: &[u8]) -> Vec<u8> {
    fn write(picture: &DynamicImage, mut encoder: impl ImageEncoder, icc: &[u8]) {
        encoder.set_icc_profile(icc.to_vec()).unwrap();
        picture.write_with_encoder(encoder).unwrap();
    }
    let mut file = std::io::Cursor::new(Vec::new());
    match format {
        "png" => write(picture, PngEncoder::new(&mut file), icc),
        "jpeg" => write(picture, JpegEncoder::new_with_quality(&mut file, 98), icc),
        "webp" => write(picture, WebPEncoder::new_lossless(&mut file), icc),
        _ => write(picture, TiffEncoder::new(&mut file), icc),
    }
    file.into_inner()
}

#[track_caller]
fn assert_shows(show: &TestShow, file: Vec<u8>, colour: Rgb, what: &str) {
    fs::write(show.asset(BACKGROUND), file).unwrap();
    let seen = show.frame(LINE, "0s", CLEAN).at(0.8, 0.2);
    assert!(near(seen, colour, 4), "{what}: saw {seen:?}, expected {colour:?}");
}

fn display_p3() -> Vec<u8> {
    ColorProfile::new_display_p3().encode().unwrap()
}

#[test]
fn display_p3_is_vivid_in_every_format_and_keeps_its_alpha() {
    let show = TestShow::new();
    for format in ["png", "jpeg", "webp", "tiff"] {
        assert_shows(&show, encoded(&flat(STORED_P3), format, &display_p3()), VIVID, format);
    }
    show.figure(FIGURE, STORED_P3);
    let figure = image::open(show.asset(FIGURE)).unwrap();
    fs::write(show.asset(FIGURE), encoded(&figure, "png", &display_p3())).unwrap();
    show.flat(BACKGROUND, GREEN);
    let frame = show.frame(LINE, "0s", CLEAN);
    assert_colour(frame.at(0.33, 0.5), VIVID, "the figure");
    assert_colour(frame.at(0.1, 0.5), GREEN, "beside it");
}

#[test]
fn grey_and_16_bit_pictures_follow_their_curves() {
    let show = TestShow::new();
    // Half of full light is 188 in sRGB, and 0.55% of it is 17.
    let grey = GrayImage::from_pixel(32, 18, Luma([128])).into();
    let linear_grey = ColorProfile::new_gray_with_gamma(1.0).encode().unwrap();
    assert_shows(&show, encoded(&grey, "png", &linear_grey), [188; 3], "grey");
    assert_shows(&show, encoded(&grey, "png", &display_p3()), GREY, "grey with an RGB profile");

    let mut linear = ColorProfile::new_srgb();
    linear.cicp = None;
    [linear.red_trc, linear.green_trc, linear.blue_trc] = [(); 3].map(|()| Some(curve_from_gamma(1.0)));
    let deep = image::ImageBuffer::from_pixel(32, 18, image::Rgb([32_768u16, 360, 32_768])).into();
    assert_shows(&show, encoded(&deep, "png", &linear.encode().unwrap()), [188, 17, 188], "16 bits");
}

fn png_with_cicp(codes: [u8; 4], icc: Option<Vec<u8>>) -> Vec<u8> {
    let mut file = Vec::new();
    let mut info = png::Info::with_size(2, 2);
    info.color_type = png::ColorType::Rgb;
    info.icc_profile = icc.map(Into::into);
    let mut writer = png::Encoder::with_info(&mut file, info).unwrap().write_header().unwrap();
    writer.write_chunk(png::chunk::ChunkType(*b"cICP"), &codes).unwrap();
    writer.write_image_data(&STORED_P3.repeat(4)).unwrap();
    writer.finish().unwrap();
    file
}

#[test]
fn a_cicp_chunk_is_followed_and_outranks_a_profile() {
    let show = TestShow::new();
    assert_shows(&show, png_with_cicp([12, 13, 0, 1], None), VIVID, "Display P3");
    assert_shows(&show, png_with_cicp([1, 1, 0, 1], Some(display_p3())), STORED_P3, "BT.709");
    assert_shows(&show, png_with_cicp([9, 16, 0, 1], None), STORED_P3, "PQ");
    show.check(LINE, &[]).ok().says("left.png` is an HDR picture");
}

#[test]
fn an_srgb_profile_changes_no_pixel_and_a_broken_one_gets_a_note() {
    let show = TestShow::new();
    show.picture(BACKGROUND, (WIDTH, HEIGHT), plaid);
    let untagged = show.frame(LINE, "0s", CLEAN);
    let picture = image::open(show.asset(BACKGROUND)).unwrap();
    let srgb = ColorProfile::new_srgb().encode().unwrap();
    for (icc, is_broken) in [(srgb, false), (display_p3()[..200].to_vec(), true), (b"no profile".to_vec(), true)] {
        fs::write(show.asset(BACKGROUND), encoded(&picture, "png", &icc)).unwrap();
        assert!(show.frame(LINE, "0s", CLEAN) == untagged);
        let run = show.check(LINE, &["--strict"]).ok();
        assert_eq!(run.stderr.contains("left.png` has a colour profile that is damaged"), is_broken, "{run}");
    }
}

/// A press that prints a middle grey for full cyan, and leaves the paper white whatever the other inks are.
fn press_profile() -> Vec<u8> {
    let lightness = |corner: usize| if corner < 8 { 0xFF00 } else { 0x88A8 };
    let table = LutDataType {
        num_input_channels: 4,
        num_output_channels: 3,
        num_clut_grid_points: 2,
        matrix: Matrix3d::IDENTITY,
        num_input_table_entries: 2,
        num_output_table_entries: 2,
        input_table: LutStore::Store16([0, 0xFFFF].repeat(4)),
        clut_table: LutStore::Store16((0..16).flat_map(|corner| [lightness(corner), 0x8000, 0x8000]).collect()),
        output_table: LutStore::Store16([0, 0xFFFF].repeat(3)),
        lut_type: LutType::Lut16,
    };
    let mut profile = ColorProfile::default();
    profile.color_space = DataColorSpace::Cmyk;
    profile.pcs = DataColorSpace::Lab;
    profile.profile_class = ProfileClass::OutputDevice;
    profile.lut_a_to_b_perceptual = Some(LutWarehouse::Lut(table));
    profile.encode().unwrap()
}

/// One block of full cyan. No encoder here writes four components.
fn cyan_jpeg(icc: &[u8]) -> Vec<u8> {
    let segment = |marker: u8, body: &[u8]| [&[0xFF, marker], &(body.len() as u16 + 2).to_be_bytes(), body].concat();
    let one_code = |table: u8, symbol: u8| segment(0xC4, &[&[table, 1][..], &[0; 15], &[symbol]].concat());
    // Each component is a 0, seven bits for its level (1, then three of 255) and a 0 for the end of its block.
    let blocks: u64 = (0b0_1111_1110 << 18 | 0b0_1111_1110 << 9 | 0b0_1111_1110) << 4 | 0b1111;
    let parts = [
        vec![0xFF, 0xD8],
        segment(0xE2, &[b"ICC_PROFILE\0\x01\x01", icc].concat()),
        segment(0xEE, b"Adobe\0\x64\0\0\0\0\0"),
        segment(0xDB, &[&[0][..], &[8; 64]].concat()),
        segment(0xC0, &[8, 0, 8, 0, 8, 4, 1, 0x11, 0, 2, 0x11, 0, 3, 0x11, 0, 4, 0x11, 0]),
        one_code(0x00, 7),
        one_code(0x10, 0),
        segment(0xDA, &[4, 1, 0, 2, 0, 3, 0, 4, 0, 0, 63, 0]),
        blocks.to_be_bytes()[3..].to_vec(),
        vec![0xFF, 0xD9],
    ];
    parts.concat()
}

fn cyan_tiff(icc: Option<&[u8]>) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    let mut encoder = tiff::encoder::TiffEncoder::new(&mut file).unwrap();
    let mut image = encoder.new_image::<tiff::encoder::colortype::CMYK8>(2, 2).unwrap();
    if let Some(icc) = icc {
        image.encoder().write_tag(tiff::tags::Tag::IccProfile, icc).unwrap();
    }
    image.write_data(&[255, 0, 0, 0].repeat(4)).unwrap();
    file.into_inner()
}

#[test]
fn inks_go_through_their_press_profile() {
    let show = TestShow::new();
    assert_shows(&show, cyan_jpeg(&press_profile()), GREY, "JPEG");
    assert_shows(&show, cyan_tiff(Some(&press_profile())), GREY, "TIFF");
    assert_shows(&show, cyan_tiff(None), [0, 255, 255], "plain inks");
}

#[test]
fn import_keeps_the_colours_whether_it_copies_or_converts() {
    let show = TestShow::new();
    show.write("photo.jpg", encoded(&flat(STORED_P3), "jpeg", &display_p3()));
    show.write("photo.tif", encoded(&flat(STORED_P3), "tiff", &display_p3()));
    for photo in ["photo.jpg", "photo.tif"] {
        show.run(&["import", photo, "--as", "cafe/left", "--force"]).ok();
        assert_colour(show.frame(LINE, "0s", CLEAN).at(0.8, 0.2), VIVID, photo);
    }
}

#[test]
fn paletted_and_grey_alpha_tiffs_are_read() {
    let show = TestShow::new();
    let paletted = "-vf split[a][b];[a]palettegen[p];[b][p]paletteuse -compression_algo lzw";
    show.flat("source.png", ORANGE);
    show.figure("figure.png", GREY);
    for (source, options, target) in [
        ("source.png", paletted, BACKGROUND),
        ("figure.png", "-pix_fmt ya8", FIGURE),
        ("figure.png", "-pix_fmt ya16le -compression_algo deflate", FIGURE),
    ] {
        let command = format!("-i assets/{source} {options} -c:v tiff -f image2 assets/{target}");
        show.ffmpeg(&command.split(' ').collect::<Vec<_>>());
        let frame = show.frame(LINE, "0s", CLEAN);
        assert_colour(frame.at(0.1, 0.5), ORANGE, options);
        assert_colour(frame.at(0.33, 0.5), if target == FIGURE { GREY } else { RED }, options);
    }
    let tiff = File::options().write(true).open(show.asset(FIGURE)).unwrap();
    tiff.set_len(tiff.metadata().unwrap().len() / 2).unwrap();
    show.check(LINE, &[]).exits(1).says("a.png` is corrupt");
}

#[test]
fn a_big_endian_tiff_may_pack_two_indices_in_a_byte() {
    // Three pixels a row, so each row ends in half a byte of padding. They are colours 1, 1 and 2.
    let mut file = b"MM\0*\0\0\0\x6C\x11\x20\x11\x20".to_vec();
    for channel in 0..3 {
        let level = |index: usize| [BLACK, PURPLE, CYAN].get(index).map_or(0, |colour| colour[channel]);
        file.extend((0..16).flat_map(|index| [level(index); 2]));
    }
    let tags: [(u16, u32); 7] = [(256, 3), (257, 2), (258, 4), (262, 3), (273, 8), (279, 4), (320, 12)];
    file.extend([0, tags.len() as u8]);
    for (tag, value) in tags {
        let (count, value) = if tag == 320 { (48u32, value) } else { (1, value << 16) };
        file.extend([&tag.to_be_bytes()[..], &[0, 3], &count.to_be_bytes(), &value.to_be_bytes()].concat());
    }
    file.extend([0; 4]);
    let show = TestShow::new();
    fs::write(show.asset(BACKGROUND), file).unwrap();
    let frame = show.frame(LINE, "0s", CLEAN);
    assert_colour(frame.at(0.1, 0.5), PURPLE, "on the left");
    assert!(frame.at(0.98, 0.5)[1] > 150, "on the right");
}

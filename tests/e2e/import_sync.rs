//! `import --sync`: a take keeps its sound, to the sample.

use crate::import::{FRONT, generate, import, sound_of};
use crate::support::*;

const SETTINGS: &str = "assets/characters/cy/character.toml";

/// Three seconds of a small figure that turns from black to white at 2 s, as an input of `ffmpeg`.
fn picture(rate: &str) -> String {
    let turn = "drawbox=w=16:h=36:c=black:t=fill,drawbox=w=16:h=36:c=white:t=fill:enable='gte(t,2)'";
    format!("-f lavfi -i color=0x3ea554:s=64x36:r={rate}:d=3,{turn}")
}

/// Silence with one click, as an input of `ffmpeg`.
fn click(rate: u32, at_sample: u32) -> String {
    format!("-f lavfi -i aevalsrc='0.9*eq(n,{at_sample})':s={rate}:d=2.5")
}

fn loudest_sample(sound: &Audio) -> usize {
    (0..sound.0.len()).max_by(|&a, &b| sound.0[a].total_cmp(&sound.0[b])).unwrap()
}

#[test]
fn the_click_stays_on_its_frame_through_a_trim_a_change_of_rate_and_a_late_start() {
    let show = TestShow::empty();
    for (file, rate, sound) in [
        ("phone.mp4", "60", format!("{} -c:a aac -b:a 192k", click(44_100, 88_200))),
        ("late.mkv", "30", format!("-itsoffset 0.75 {} -c:a pcm_s16le", click(48_000, 60_000))),
        ("early.mkv", "30", format!("-itsoffset -0.25 {} -c:a flac", click(48_000, 108_000))),
        ("stream.ts", "30", format!("{} -c:a aac -b:a 192k", click(48_000, 96_000))),
    ] {
        generate(&show, &format!("{} {sound} -c:v libx264 -pix_fmt yuv420p {file}", picture(rate)));
        // 0.51 s is nearest to frame 15, which starts at 0.5 s.
        import(&show, &format!("{file} --as cy/neutral/front-34/take --key auto --sync --from 0.51s --force")).ok();
        let take = format!("{FRONT}/take.mkv");
        let pixels = show.ffmpeg(&["-c:v", "libvpx-vp9", "-i", &take, "-f", "rawvideo", "-pix_fmt", "rgba", "-"]);
        let frames: Vec<&[u8]> = pixels.chunks(64 * 36 * 4).collect();
        assert_eq!(frames.iter().position(|frame| frame[0] > 128), Some(45), "{file}");
        assert!(frames[0][3] > 250 && frames[0][60 * 4 + 3] < 5, "{file}");
        let sound = sound_of(&show, &take);
        assert_eq!(loudest_sample(&sound), 45 * 1600, "{file}");
        assert_eq!(sound.0.len(), frames.len() * 1600, "{file}");
    }
    assert_eq!(show.read_text(SETTINGS), "sync = true\n");
}

#[test]
fn a_take_has_a_key_frame_each_second_whatever_happens_in_it() {
    let show = TestShow::empty();
    generate(&show, &format!("{} {} take.mp4", picture("25"), click(48_000, 0)));
    import(&show, "take.mp4 --as cy/neutral/front-34 --key auto --sync --from 0.4s").ok();
    let take = format!("{FRONT}/take.mkv");
    let listing = show.ffmpeg(&["-i", &take, "-map", "0:v", "-c", "copy", "-f", "framecrc", "-"]);
    let listing = String::from_utf8(listing).unwrap();
    // Flags are printed for every packet but a key frame.
    let packets = listing.lines().filter(|line| !line.starts_with('#')).enumerate();
    let keys: Vec<usize> = packets.filter(|(_, line)| !line.contains("F=0x")).map(|(index, _)| index).collect();
    assert_eq!(keys, [0, 25, 50]);
}

#[test]
fn a_shoot_sets_the_key_and_keeps_what_the_user_wrote() {
    let show = TestShow::empty();
    show.write(SETTINGS, "# Cy squints.\r\nfaces = 'left'\r\nsync = false  # not yet\r\n");
    show.figure("../shoot/di_neutral_back.png", RED);
    generate(&show, &format!("{} {} shoot/cy_neutral_front.mp4", picture("10"), click(48_000, 0)));
    import(&show, "shoot --sync --key auto").ok().says("di_neutral_back.png` has no sound");
    assert!(show.path(format!("{FRONT}/cy_neutral_front.mkv")).exists());
    assert_eq!(show.read_text(SETTINGS), "# Cy squints.\r\nfaces = 'left'\r\nsync = true  # not yet\r\n");
    assert!(!show.path("assets/characters/di/character.toml").exists());
}

#[test]
fn what_cannot_be_in_sync_is_refused_and_changes_nothing() {
    let show = TestShow::empty();
    generate(&show, &format!("{} mute.mp4", picture("10")));
    generate(&show, &format!("-f lavfi -i color=s=64x36:r=1/2000:d=4000 {} long.mkv", click(48_000, 0)));
    import(&show, "mute.mp4 --as cy/neutral/front-34 --sync").exits(1).says("has no sound");
    import(&show, "long.mkv --as cy/neutral/voice --sync").exits(1).says("only for a character's clip");
    import(&show, "long.mkv --as cy/neutral/front-34 --sync").exits(1).says("limit is an hour");
    assert!(files_under(&show.path("assets")).is_empty());
}

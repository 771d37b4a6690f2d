//! x264's settings follow each segment's pictures, and the segments still play as one stream.

use crate::support::*;

const STORY: &str = "@cafe\n\nana: [insert: grain] Look.\nana: Hello there.\n[transition: fade]\n\nbo: Hello.\n";

/// A show with a clip: a second of grey under a camera's noise.
fn grainy_show() -> TestShow {
    let show = TestShow::new();
    show.clip("clips/grain.webm", 30, |frame, x, y| {
        let noise = blake3::hash([frame, x, y].map(u32::to_le_bytes).as_flattened()).as_bytes()[0];
        opaque([120 + noise % 8; 3])
    });
    show
}

#[test]
fn grainy_steady_and_fading_segments_each_get_their_settings_and_join() {
    let show = grainy_show();
    let movie = show.render(STORY, &[]);
    // x264 writes its settings into the first picture of each segment.
    let stream = String::from_utf8_lossy(&movie.bytes);
    let rates: Vec<&str> =
        stream.split(' ').filter(|word| word.starts_with("qp=") || word.starts_with("crf=")).collect();
    assert_eq!(rates, ["crf=20.0", "qp=22", "qp=21", "qp=22"]);

    for number in [2, 29, 31, 65, 75, movie.frames() - 1] {
        let at = format!("{:.3}s", (number as f64 + 0.5) / 30.0);
        finish(show.small(&["frame", SCRIPT, "--at", &at, "-o", "frame.y4m"], &[])).ok();
        let file = show.read("frame.y4m");
        let decoded = movie.planes(number);
        let likeness = psnr(decoded, &file[file.len() - decoded.len()..]);
        assert!(likeness > 38.0, "frame {number}: {likeness} dB");
    }
}

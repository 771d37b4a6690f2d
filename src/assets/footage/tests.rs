//! Files made by the `ffmpeg` program, read back frame by frame.

use std::fs;
use std::process::Command;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use tempfile::TempDir;

use super::*;
use crate::base::yuv::Area;

/// Runs `ffmpeg` on a filter graph. `options` are split at spaces.
fn make(folder: &TempDir, name: &str, graph: &str, options: &str) -> PathBuf {
    let path = folder.path().join(name);
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.args(["-v", "error", "-y", "-f", "lavfi", "-i", graph]).args(options.split_whitespace()).arg(&path);
    let output = ffmpeg.output().expect("ffmpeg is installed");
    assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
    path
}

/// Forty frames with motion in them. Frame `n` has a luma of `20 + 5 n` in its corner.
const NUMBERED: &str = "color=s=64x48:r=30,format=yuva420p,trim=end_frame=40,\
    geq=lum='if(lt(X,24),20+5*N,128+90*sin((X+Y+N)/3))':cb=128:cr=128:a='255*lt(X,40+mod(N,20))'";

#[test]
fn a_frame_is_the_same_however_it_is_reached() {
    let folder = TempDir::new().unwrap();
    let bt709 = "-colorspace bt709";
    for (name, options) in [
        ("vp9.webm", "-c:v libvpx-vp9 -g 9 -cpu-used 5"),
        ("vp8.webm", "-c:v libvpx -g 9 -auto-alt-ref 0"),
        ("no-cues.webm", "-c:v libvpx-vp9 -g 9 -cpu-used 5 -live 1"),
        ("open-gop.mp4", "-c:v libx264 -x264-params open-gop=1:keyint=10:bframes=3:b-adapt=0"),
        ("refreshed.mp4", "-c:v libx264 -x264-params intra-refresh=1:keyint=10"),
        ("reordered.mkv", "-c:v libx264 -g 10"),
        ("reordered.ts", "-c:v libx264 -g 10"),
        ("untimed.avi", "-c:v libx264 -g 10"),
        ("hevc.mov", "-c:v libx265 -pix_fmt yuv420p -x265-params keyint=10:log-level=none:pools=none"),
        ("mpeg2.mpg", "-c:v mpeg2video -g 9 -bf 2 -q:v 2"),
        ("animation.mov", "-c:v qtrle -vf scale=in_color_matrix=bt709 -g 9"),
        ("animated.png", "-f apng"),
        ("animated.webp", "-c:v libwebp_anim -lossless 1 -pix_fmt bgra"),
    ] {
        let footage = Footage::open_file(&make(&folder, name, NUMBERED, &format!("{options} {bt709}"))).unwrap();
        assert_eq!(footage.duration().map(|length| length.as_millis()), Some(1333), "{name}");
        let mut reader = footage.reader().unwrap();
        let in_order: Vec<_> = (0..40).map(|index| reader.frame(index).unwrap()).collect();
        for (index, frame) in (0..).zip(&in_order) {
            assert!(frame.planes[0].row(8)[8].abs_diff(20 + 5 * index) <= 2, "{name}, frame {index}");
        }
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut reader = footage.reader().unwrap();
        for index in [39, 39, 0].into_iter().chain((0..25).map(|_| random.next_u32() % 40)) {
            assert!(reader.frame(index).unwrap() == in_order[index as usize], "{name}, frame {index}");
        }
    }
}

#[test]
fn alpha_is_right_after_a_key_frame_of_the_colour_alone() {
    // The colour cuts to a new scene and gets a key frame there, while the alpha goes on.
    let graph = "color=s=96x64:r=30:d=1,format=yuva420p,\
        geq=lum='128+100*sin(if(lt(N,15),X/5,Y*X))':cb=128:cr=128:a='255*lt(X,40+N)'";
    let folder = TempDir::new().unwrap();
    let path = make(&folder, "cut.webm", graph, "-c:v libvpx -auto-alt-ref 0 -keyint_min 0 -b:v 1M");
    let frame = Footage::open_file(&path).unwrap().reader().unwrap().frame(20).unwrap();
    let alpha = frame.alpha.unwrap();
    assert!(alpha.row(30)[55] > 240 && alpha.row(30).get(63).is_none_or(|&beyond| beyond < 15));
}

#[test]
fn a_clip_trimmed_by_an_edit_list_starts_at_the_edit() {
    let folder = TempDir::new().unwrap();
    let whole = make(&folder, "whole.mp4", NUMBERED, "-c:v libx264 -g 30 -colorspace bt709");
    let trimmed = folder.path().join("trimmed.mp4");
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.args(["-v", "error", "-ss", "0.5", "-i"]).arg(whole).args(["-c", "copy"]).arg(&trimmed);
    assert!(ffmpeg.status().unwrap().success());
    let footage = Footage::open_file(&trimmed).unwrap();
    assert_eq!(footage.frame_at(Frames(25), Fps::THIRTY), 0);
    assert!(footage.reader().unwrap().frame(0).unwrap().planes[0].row(8)[8].abs_diff(20 + 5 * 15) <= 2);
}

#[test]
fn red_is_red_in_every_matrix_range_and_depth() {
    let folder = TempDir::new().unwrap();
    for (matrix, tag, range, format) in [
        ("bt709", "bt709", "tv", "yuv420p"),
        ("bt709", "bt709", "pc", "yuv420p"),
        ("bt601", "smpte170m", "tv", "yuv422p"),
        ("bt601", "bt470bg", "pc", "yuv444p12le"),
        ("bt601", "unknown", "tv", "yuv411p"),
        ("bt2020", "bt2020nc", "tv", "yuv420p10le"),
        ("smpte240m", "smpte240m", "tv", "yuva444p16le"),
        ("fcc", "fcc", "tv", "yuv440p"),
        ("bt601", "rgb", "pc", "gbrp10le"),
    ] {
        let graph = format!(
            "color=red:s=34x18:d=0.1,format=rgb24,\
             scale=33:17:out_color_matrix={matrix}:out_range={range}:flags=accurate_rnd,format={format}"
        );
        let options = format!("-c:v ffv1 -colorspace {tag} -color_range {range}");
        let footage = Footage::open_file(&make(&folder, "red.mkv", &graph, &options)).unwrap();
        let frame = footage.reader().unwrap().frame(1).unwrap();
        assert!(!footage.has_alpha() && frame.alpha.is_none());
        for (plane, red) in frame.planes.iter().zip([63, 102, 240]) {
            assert!(plane.data.iter().all(|value| value.abs_diff(red) <= 1), "{tag} {range} {format}: {plane:?}");
        }
    }
}

#[test]
fn hidden_pixels_tint_no_edge() {
    // Red on an odd column, with invisible green all round it.
    let graph = "color=s=16x16:d=0.1,format=gbrap,geq=r='255*eq(X,5)':g='255*not(eq(X,5))':b=0:a='255*eq(X,5)'";
    let folder = TempDir::new().unwrap();
    let footage = Footage::open_file(&make(&folder, "line.mov", graph, "-c:v qtrle")).unwrap();
    let frame = footage.reader().unwrap().frame(0).unwrap();
    assert_eq!(frame.bounds, Area { x: 4, y: 0, width: 2, height: 16 });
    assert_eq!([frame.planes[0].data[1], frame.planes[1].data[0], frame.planes[2].data[0]], [63, 102, 240]);
}

#[test]
fn a_tiff_keeps_its_colour_whether_or_not_it_is_premultiplied() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("red.tif");
    for (extra_sample, red) in [(1u16, 128), (2, 255)] {
        let mut encoder = tiff::encoder::TiffEncoder::new(fs::File::create(&path).unwrap()).unwrap();
        let mut image = encoder.new_image::<tiff::encoder::colortype::RGBA8>(2, 2).unwrap();
        image.encoder().write_tag(tiff::tags::Tag::ExtraSamples, extra_sample).unwrap();
        image.write_data(&[red, 0, 0, 128].repeat(4)).unwrap();
        let frame = Footage::open_file(&path).unwrap().reader().unwrap().frame(0).unwrap();
        assert_eq!(frame.planes.each_ref().map(|plane| plane.data[0]), [63, 102, 240], "{extra_sample}");
    }
}

#[test]
fn an_interlaced_frame_shows_one_moment() {
    let graph = "color=s=32x32:d=0.1,format=yuv420p,geq=lum='if(mod(Y,2),40,200)':cb=128:cr=128,setfield=tff";
    let folder = TempDir::new().unwrap();
    let path = make(&folder, "fields.mkv", graph, "-c:v ffv1 -field_order tt");
    let frame = Footage::open_file(&path).unwrap().reader().unwrap().frame(0).unwrap();
    assert_eq!(frame.planes[0].data, [200; 32 * 32]);
}

#[test]
fn every_cut_is_found_and_no_damage_causes_a_panic() {
    let folder = TempDir::new().unwrap();
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for (name, options) in [
        ("a.webm", "-c:v libvpx-vp9 -cpu-used 5 -frames:v 8"),
        ("a.mp4", "-c:v libx264 -movflags +faststart -frames:v 8"),
        ("a.avi", "-c:v mjpeg -frames:v 8"),
        ("a.gif", "-frames:v 8"),
        ("a.apng", "-frames:v 8"),
        ("a.webp", "-c:v libwebp_anim -frames:v 8"),
        ("a.png", "-frames:v 1"),
        ("a.jpg", "-frames:v 1"),
        ("a.bmp", "-frames:v 1"),
        ("a.tiff", "-frames:v 1 -pix_fmt rgb24"),
    ] {
        let path = make(&folder, name, NUMBERED, options);
        let whole = fs::read(&path).unwrap();
        Footage::open_file(&path).unwrap();
        for percent in [1, 10, 50, 90, 99] {
            fs::write(&path, &whole[..whole.len() * percent / 100]).unwrap();
            let error = Footage::open_file(&path).expect_err(&format!("{name} cut at {percent}%")).to_string();
            assert!(error.contains(&format!("{name}` is corrupt")), "{error}");
        }
        for _ in 0..20 {
            let mut spoilt = whole.clone();
            (0..4).for_each(|_| spoilt[random.next_u32() as usize % whole.len()] = random.next_u32() as u8);
            fs::write(&path, spoilt).unwrap();
            if let Err(error) = Footage::open_file(&path).and_then(|footage| footage.reader()?.frame(7)) {
                assert!(error.to_string().contains(name), "{error}");
            }
        }
    }
}

#[test]
fn footage_can_be_shared_and_a_reader_sent() {
    fn on_another_thread(footage: &Footage, mut reader: Reader) -> [Yuva709Image; 2] {
        let both = move || [reader.frame(3).unwrap(), footage.reader().unwrap().frame(3).unwrap()];
        std::thread::scope(|scope| scope.spawn(both).join().unwrap())
    }
    let folder = TempDir::new().unwrap();
    let footage = Footage::open_file(&make(&folder, "a.gif", NUMBERED, "")).unwrap();
    let [sent, shared] = on_another_thread(&footage, footage.reader().unwrap());
    assert!(sent == shared);
}

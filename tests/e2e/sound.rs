//! The sound of the finished MP4: voices, music, effects, loudness, and the files that people record.

use std::f32::consts::TAU;
use std::fs;
use std::ops::Range;

use crate::support::*;

const ANA_VOICE: &str = "characters/ana/states/neutral/audio/a.wav";
const BO_VOICE: &str = "characters/bo/states/neutral/audio/a.wav";
/// Two seconds of speech.
const LINE: &str = "One two three four five.";

/// Renders with hardly any picture.
#[track_caller]
fn hear(show: &TestShow, script: &str, options: &[&str]) -> (Plan, Movie) {
    let script = format!("@cafe\n{script}");
    let small = ["--size", "64x36", "--fps", "10"];
    (show.timeline(&script, &small), show.render(&script, &[&small, options].concat()))
}

fn seconds(sound: &Sound) -> Range<f64> {
    sound.start as f64 / 48_000.0..sound.end as f64 / 48_000.0
}

/// A sound's time without its fades.
fn middle(sound: &Sound) -> Range<f64> {
    seconds(sound).start + 0.1..seconds(sound).end - 0.1
}

/// Writes each asset from one `aevalsrc` expression, with its own `ffmpeg` output options, in one run.
fn record(show: &TestShow, source: &str, assets: &[(&str, &str)]) {
    let mut arguments = vec!["-f".to_owned(), "lavfi".into(), "-i".into(), format!("aevalsrc={source}")];
    for (asset, options) in assets {
        arguments.extend(options.split_whitespace().map(str::to_owned));
        arguments.push(show.asset(asset).display().to_string());
    }
    show.ffmpeg(&arguments.iter().map(String::as_str).collect::<Vec<_>>());
}

/// The sharpest bend in the wave, against that of a pure tone of the same peak. A click gives ten or more.
fn roughness(audio: &Audio, hertz: f32, time: Range<f64>) -> f32 {
    let bends = audio.span(time.clone()).windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs());
    bends.fold(0.0, f32::max) / (audio.peak(time) * (TAU * hertz / 48_000.0).powi(2))
}

#[test]
fn each_line_has_its_speakers_voice_at_an_even_level_and_a_beat_is_silent() {
    let show = TestShow::new();
    show.tone(ANA_VOICE, 440.0, 4.0, 0.9);
    show.tone(BO_VOICE, 660.0, 4.0, 0.01);
    show.character("ana", "happy", ORANGE, 550.0);
    let (plan, movie) = hear(&show, &format!("ana: {LINE}\nbo: {LINE}\nbo: ...\nana: [happy] {LINE}\n"), &[]);
    let audio = movie.audio();
    let voices = plan.on_bus("voice");
    assert_eq!(voices.len(), 3);
    for (voice, hertz) in voices.iter().zip([440.0, 660.0, 550.0]) {
        let level = audio.level_at(hertz, middle(voice));
        assert!((level + 15.0).abs() < 1.0, "{hertz} Hz is at {level} dB");
        let Range { start, end } = seconds(voice);
        assert!(audio.peak(start..start + 0.01) < 0.3 * audio.peak(middle(voice)), "it fades in");
        assert!(roughness(audio, hertz as f32, start..end + 0.05) < 3.0, "{hertz} Hz clicks");
    }
    let beat = &plan.shots[2];
    assert_eq!(audio.peak(beat.start as f64 / 10.0..beat.end as f64 / 10.0 - 0.1), 0.0);
}

#[test]
fn a_short_recording_with_dead_air_fills_a_long_line_from_its_first_moment() {
    let show = TestShow::new();
    record(&show, r"0.3*sin(2*PI*440*t)*between(t\,1\,1.3):d=2", &[(ANA_VOICE, "")]);
    let (_, movie) = hear(&show, &format!("ana: {LINE} {LINE}\n"), &[]);
    assert!(movie.audio().onset(0.0, 0.03).unwrap() < 0.05);
    for fifth in 0..19 {
        let from = f64::from(fifth) * 0.2;
        assert!(movie.audio().peak(from..from + 0.2) > 0.1, "a hole at {from} s");
    }
    assert!(movie.audio().peak(4.05..4.4) < 1e-3);
}

#[test]
fn music_loops_without_a_click_ducks_under_speech_and_ends_on_stop() {
    let show = TestShow::new();
    show.tone("music/hum.wav", 1010.0, 0.7033, 0.8);
    let script = format!("[music: hum]\n[pause: 2s]\nana: {LINE}\n[pause: 2s]\n[music: stop]\n[pause: 1s]\n");
    let (plan, movie) = hear(&show, &script, &[]);
    let audio = movie.audio();
    assert!(roughness(audio, 1010.0, 0.6..1.8) < 1.5);
    // Each of these spans lies within one turn of the loop.
    let [alone, under, after] = [1.45..1.8, 2.9..3.4, 5.7..6.2].map(|time| audio.level_at(1010.0, time));
    assert!((alone - under - 10.0).abs() < 0.5 && (alone - after).abs() < 0.5, "{alone}, {under}, {after}");
    assert!(audio.level_at(440.0, middle(plan.on_bus("voice")[0])) > under + 12.0, "speech stands above it");
    assert!(audio.peak(audio.seconds() - 0.6..audio.seconds()) < 1e-3);
}

#[test]
fn music_crossfades_to_the_next_and_fades_out() {
    let show = TestShow::new();
    show.tone("music/low.wav", 300.0, 1.0, 0.8);
    show.tone("music/high.wav", 900.0, 1.0, 0.02);
    let script = "[music: low]\nana: ...\n[music: high]\n[pause: 4s]\n[music: fade-out]\n[pause: 4s]\n";
    let (plan, movie) = hear(&show, script, &[]);
    let audio = movie.audio();
    let [low, high] = [0, 1].map(|index| seconds(plan.on_bus("music")[index]));
    let full = audio.level_at(900.0, 5.0..5.5);
    assert!((audio.level_at(300.0, 1.2..1.7) - full).abs() < 1.5, "both tracks play at one level");
    let crossing = (high.start + low.end) / 2.0;
    for hertz in [300.0, 900.0] {
        let down = full - audio.level_at(hertz, crossing - 0.05..crossing + 0.05);
        assert!((1.5..5.0).contains(&down), "{hertz} Hz is {down} dB down halfway");
    }
    assert!(audio.level_at(300.0, 5.0..5.5) < -70.0);
    assert!(high.end > 6.5 && audio.level_at(900.0, high.end - 0.2..high.end) < full - 10.0);
    assert!(audio.peak(high.end + 0.1..10.0) < 1e-3);
}

#[test]
fn an_effect_plays_at_its_place_in_the_middle_of_a_line() {
    let show = TestShow::new();
    show.tone("sfx/ping.wav", 3000.0, 0.2, 0.5);
    let (plan, movie) = hear(&show, "ana: One two three [sfx: ping] four five.\n", &[]);
    assert_eq!(plan.said(), ["One two three", "four five."]);
    let at = plan.subtitles[1].start as f64 / 10.0;
    let level = |hertz, from: f64, to: f64| movie.audio().level_at(hertz, at + from..at + to);
    assert!(
        level(3000.0, 0.02, 0.18) > -25.0 && level(3000.0, -0.5, -0.01) < -60.0 && level(3000.0, 0.22, 0.6) < -60.0
    );
    assert!(level(440.0, 0.1, 0.6) > -18.0, "the voice goes on");
}

#[test]
fn the_loudness_is_met_and_the_true_peak_held_after_encoding_even_for_harsh_sound() {
    let show = TestShow::new();
    record(&show, r"0.9*exp(-12*mod(110*t\,1))-0.075:d=4:s=22050", &[(ANA_VOICE, "")]);
    record(&show, r"(2*random(0)-1)*exp(-10*mod(t\,0.25)):d=4:s=48000", &[(BO_VOICE, "")]);
    record(&show, "0.99*sgn(sin(2*PI*220*t)):d=1", &[("music/buzz.wav", ""), ("sfx/buzz.wav", "")]);
    let script = format!("[music: buzz]\nana: {LINE}\nbo: [sfx: buzz] {LINE}\n");
    for (target, options) in [(-16.0, &[][..]), (-30.0, &["--loudness", "-30"]), (-10.0, &["--loudness=-10"])] {
        let Loudness { lufs, true_peak } = hear(&show, &script, options).1.loudness();
        assert!((lufs - target).abs() <= 1.0 && true_peak <= -1.0, "{lufs} LUFS, {true_peak} dBTP for {target}");
    }
}

#[test]
fn peaks_that_aac_itself_raises_are_held_too() {
    let show = TestShow::new();
    let claps = r"(2*random(0)-1)*exp(-60*mod(t\,0.31))|(2*mod(7*random(1)\,1)-1)*exp(-60*mod(t\,0.23)):d=8:s=48000";
    record(&show, claps, &[("music/claps.wav", "")]);
    for target in [-16.0, -14.0] {
        let (_, movie) = hear(&show, "[music: claps]\nana: ...\n[pause: 8s]\n", &[&format!("--loudness={target}")]);
        let Loudness { lufs, true_peak } = movie.loudness();
        assert!((lufs - target).abs() <= 1.0 && true_peak <= -1.0, "{lufs} LUFS, {true_peak} dBTP for {target}");
    }
}

const FORMS: [(&str, &str); 21] = [
    ("sfx/0.wav", "-ar 8000 -c:a pcm_u8"),
    ("sfx/1.wav", "-ar 11025 -c:a pcm_s16le"),
    ("sfx/2.wav", "-ar 96000 -c:a pcm_s24le"),
    ("sfx/3.wav", "-ac 2 -c:a pcm_s32le"),
    ("sfx/4.wav", "-c:a pcm_f32le"),
    ("sfx/5.WAV", "-ar 22050 -c:a pcm_f64le"),
    ("sfx/6.wav", "-ac 6"),
    ("sfx/7.wav", "-ar 16000 -c:a pcm_mulaw"),
    ("sfx/8.wav", "-rf64 always"),
    ("sfx/9.mp3", "-ac 2"),
    ("sfx/10.flac", "-ac 6 -ar 88200"),
    ("sfx/11.ogg", "-c:a libvorbis"),
    ("sfx/12.ogg", "-c:a libopus -ac 6"),
    ("sfx/13.opus", "-ac 2"),
    ("sfx/14.m4a", "-movflags +faststart"),
    ("sfx/15.m4a", "-ac 6"),
    ("sfx/16.m4a", "-c:a alac"),
    ("sfx/17.aiff", ""),
    ("sfx/18.wav", "-f mp3"),
    ("sfx/19.mov", "-c:a pcm_s24be"),
    ("sfx/20.mkv", "-c:a flac"),
];

#[test]
fn every_common_form_of_file_plays_at_its_pitch_level_and_time() {
    let show = TestShow::new();
    record(&show, r"0.3*sin(2*PI*1000*t)*between(t\,0.1\,0.4):d=0.5:s=44100", &FORMS);
    let script: String = (0..FORMS.len()).map(|name| format!("[sfx: {name}]\n[pause: 500ms]\n")).collect();
    let (plan, movie) = hear(&show, &script, &[]);
    let effects = plan.on_bus("sfx");
    assert_eq!(effects.len(), FORMS.len());
    for (effect, form) in effects.iter().zip(FORMS) {
        let start = seconds(effect).start;
        assert!((seconds(effect).end - start - 0.5).abs() < 0.002, "{form:?} lasts {:?}", seconds(effect));
        for channel in movie.channels() {
            let level = channel.level_at(1000.0, start + 0.15..start + 0.35);
            assert!((level - channel.level_at(1000.0, 0.15..0.35)).abs() < 0.5, "{form:?} is at {level} dB");
            let late = channel.onset(start, 0.1).unwrap() - start - 0.1;
            assert!(level > -17.0 && late.abs() < 0.001, "{form:?} is {late} s late");
        }
    }
}

#[test]
fn low_and_high_sample_rates_leave_no_audible_alias() {
    let show = TestShow::new();
    record(&show, "0.5*sin(2*PI*3000*t):d=1:s=8000", &[("sfx/low.wav", "")]);
    record(&show, "0.2*sin(2*PI*1000*t)+0.2*sin(2*PI*38000*t):d=1:s=96000", &[("sfx/high.wav", "")]);
    let (_, movie) = hear(&show, "[sfx: low]\n[pause: 1s]\n[sfx: high]\n[pause: 1s]\n", &[]);
    for (tone, alias, time) in [(3000.0, 5000.0, 0.2..0.8), (3000.0, 11_000.0, 0.2..0.8), (1000.0, 10_000.0, 1.2..1.8)]
    {
        let apart = movie.audio().level_at(tone, time.clone()) - movie.audio().level_at(alias, time);
        assert!(apart > 70.0, "{alias} Hz is only {apart} dB down");
    }
}

#[test]
fn stereo_keeps_its_sides() {
    let show = TestShow::new();
    record(&show, "0.3*sin(2*PI*500*t)|0.3*sin(2*PI*1500*t):d=1:s=44100", &[("sfx/wide.flac", "")]);
    let (_, movie) = hear(&show, "[sfx: wide]\n[pause: 1s]\n", &[]);
    let lean = |audio: &Audio| audio.level_at(500.0, 0.2..0.8) - audio.level_at(1500.0, 0.2..0.8);
    assert!(lean(&movie.channels()[0]) > 40.0 && lean(&movie.channels()[1]) < -40.0);
}

#[test]
fn a_voice_from_one_microphone_on_a_stereo_input_is_centred_and_as_loud_as_the_others() {
    let show = TestShow::new();
    record(&show, "0|0.3*sin(2*PI*660*t):d=4", &[(ANA_VOICE, "")]);
    let (plan, movie) = hear(&show, "ana: One two.\nbo: One two.\n", &[]);
    for channel in movie.channels() {
        let [ana, bo] = [0, 1].map(|line| channel.level_at(660.0, middle(plan.on_bus("voice")[line])));
        assert!((ana - bo).abs() < 0.3, "{ana} dB and {bo} dB");
    }
}

#[test]
fn an_mp3_is_played_whole_whatever_tags_surround_it_and_when_two_are_joined() {
    let show = TestShow::new();
    record(&show, "0.3*sin(2*PI*900*t):d=1", &[("sfx/plain.mp3", "-id3v2_version 0")]);
    let mp3 = fs::read(show.asset("sfx/plain.mp3")).unwrap();
    let tag = [&b"ID3\x03\0\0\0\0\x01\0"[..], &[0; 128]].concat();
    let cover: Vec<u8> = (0..3000u32).flat_map(|block| *blake3::hash(&block.to_le_bytes()).as_bytes()).collect();
    let footer = [&b"APETAGEX"[..], &[2000, 96_032, 1, 0, 0, 0].map(u32::to_le_bytes).concat()].concat();
    let tagged = [&tag[..], &tag, &[0; 300], &mp3, &cover, &footer, b"TAG", &[0; 125]].concat();
    fs::write(show.asset("sfx/tagged.mp3"), tagged).unwrap();
    fs::write(show.asset("sfx/joined.mp3"), [&tag[..], &mp3, &tag, &mp3].concat()).unwrap();
    let plan = show.timeline("@cafe\n[sfx: tagged]\n[sfx: joined]\nana: ...\n[pause: 2s]\n", &[]);
    for (name, length) in [("sfx/tagged.mp3", 1.0), ("sfx/joined.mp3", 2.0)] {
        let played = seconds(plan.sounds.iter().find(|sound| sound.asset == name).unwrap());
        assert!((played.end - played.start - length).abs() < 0.15, "{name} plays {played:?}");
    }
}

#[test]
fn a_cut_or_damaged_file_is_named_before_the_render() {
    let show = TestShow::new();
    let kinds = ["wav", "flac", "mp3", "ogg", "opus", "m4a", "aiff"];
    let names = kinds.map(|kind| format!("sfx/whole-{kind}.{kind}"));
    let options = |name: &str| if name.ends_with("m4a") { "-movflags +faststart" } else { "" };
    record(&show, "0.3*sin(2*PI*900*t*t):d=4", &names.each_ref().map(|name| (name.as_str(), options(name))));
    let mut script = "@cafe\nana: Hi.\n".to_owned();
    let mut broken = Vec::new();
    for (kind, name) in kinds.iter().zip(&names) {
        let whole = fs::read(show.asset(name)).unwrap();
        let mut holed = whole.clone();
        holed[whole.len() / 2..whole.len() * 5 / 8].fill(0x55);
        // A hole in plain samples cannot be told from sound.
        let holed = Some(("holed", holed)).filter(|_| !["wav", "aiff"].contains(kind));
        for (fault, bytes) in [("cut", whole[..whole.len() * 3 / 5].to_vec())].into_iter().chain(holed) {
            fs::write(show.asset(&format!("sfx/{fault}-{kind}.{kind}")), bytes).unwrap();
            script += &format!("[sfx: {fault}-{kind}]\n[sfx: whole-{kind}]\n");
            broken.push(format!("{fault}-{kind}.{kind}` is corrupt or truncated"));
        }
    }
    for run in [show.check(&script, &[]), show.try_render(&script, &[])] {
        let run = broken.iter().fold(run.exits(1), |run, message| run.says(message));
        assert_eq!(run.stderr.matches("is corrupt").count(), broken.len(), "{run}");
    }
    assert!(
        !show.path("out.mp4").exists() && files_under(&show.cache()).iter().all(|file| file.ends_with("CACHEDIR.TAG"))
    );
}

#[test]
fn a_cut_is_found_in_a_file_that_states_no_length() {
    let show = TestShow::new();
    for (file, options) in [
        ("sfx/a.mp3", "-write_xing 0"),
        ("sfx/b.flac", "-seekable 0"),
        ("sfx/c.m4a", "-movflags empty_moov -frag_duration 500000"),
    ] {
        record(&show, "0.3*sin(2*PI*900*t*t):d=2", &[(file, options)]);
        let whole = fs::read(show.asset(file)).unwrap();
        let script = format!("@cafe\nana: [sfx: {file}] Hi.\n");
        show.check(&script, &["--strict"]).ok();
        let fragment = whole.windows(4).rposition(|name| name == b"moof");
        let samples = whole.windows(4).rposition(|name| name == b"mdat");
        for cut in
            [Some(whole.len() * 3 / 5), fragment.map(|at| at + 6), samples.map(|at| at - 4)].into_iter().flatten()
        {
            fs::write(show.asset(file), &whole[..cut]).unwrap();
            show.check(&script, &[]).exits(1).says(&format!("{file}` is corrupt or truncated"));
        }
    }
}

#[test]
fn a_flac_that_was_tagged_or_trimmed_afterwards_is_not_taken_for_a_cut_one() {
    let show = TestShow::new();
    record(&show, "0.3*sin(2*PI*900*t):d=2", &[("sfx/whole.flac", "")]);
    show.write("assets/sfx/tagged.flac", [&show.read("assets/sfx/whole.flac")[..], b"TAG", &[0; 125]].concat());
    show.ffmpeg(&["-i", "assets/sfx/whole.flac", "-ss", "0.5", "-t", "1", "-c", "copy", "assets/sfx/trimmed.flac"]);
    for (name, length) in [("tagged", 2.0), ("trimmed", 1.0)] {
        let plan = show.timeline(&format!("@cafe\n[sfx: {name}]\nana: ...\n[pause: 2s]\n"), &[]);
        assert!((seconds(plan.on_bus("sfx")[0]).end - length).abs() < 0.11, "{name}");
    }
}

#[test]
fn a_silent_recording_and_a_missing_sound_are_warnings() {
    let show = TestShow::new();
    show.wav(ANA_VOICE, 44_100, 1, &[0.0; 44_100]);
    let script = "@cafe\n[music: nothing]\nana: Hi.\n";
    show.try_render(script, &[]).ok().says("warning").says("audio/a.wav").says("silent").says("nothing");
    assert_eq!(show.movie("out.mp4").audio().peak(0.0..1.0), 0.0);
    show.check(script, &["--strict"]).exits(1);
}

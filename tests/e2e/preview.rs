//! The preview in a real window on a private X server: key presses go in, and the screen and the sound are read back.
#![cfg(target_os = "linux")]

use std::fs;
use std::process::Command;

use image::RgbImage;

use crate::support::*;

/// Ana speaks for long enough that no test can be overtaken by the end of her line.
fn script(rest: &str) -> String {
    format!("@cafe\nana: {}\n{rest}", "Word ".repeat(600))
}

const ALARM: Rgb = [128, 20, 28];
const ACCENT: Rgb = [255, 184, 76];

/// A show whose preview is open. The fields are dropped in order, the program before its display.
struct Desktop {
    program: Running,
    display: String,
    _server: Running,
    show: TestShow,
}

impl Desktop {
    /// `alsa` is all of the sound configuration; an empty one has no device.
    fn start(show: TestShow, alsa: &str, options: &[&str]) -> Self {
        Self::start_with(show, alsa, options, |_| ())
    }

    fn start_with(show: TestShow, alsa: &str, options: &[&str], adjust: impl FnOnce(&mut Command)) -> Self {
        let mut server = Command::new("Xvfb");
        server.args(["-displayfd", "2", "-nolisten", "tcp", "-noreset", "-screen", "0", "640x480x24", "-fbdir"]);
        server.arg(show.root());
        let mut server = Running::start(server);
        let number = |server: &Running| server.stderr().lines().find_map(|line| line.parse::<u32>().ok());
        server.until("the X server is ready", |server| number(server).is_some());
        let display = format!(":{}", number(&server).unwrap());

        let mut command = show.small(&["preview", SCRIPT], options);
        command.env("DISPLAY", &display).env("WINIT_X11_SCALE_FACTOR", "1");
        command.env("ALSA_CONFIG_PATH", show.write("alsa.conf", alsa));
        adjust(&mut command);
        Self { program: Running::start(command), display, _server: server, show }
    }

    fn open(show: TestShow, alsa: &str) -> Self {
        let mut desktop = Self::start(show, alsa, &[]);
        desktop.sees("the first frame", |screen| screen.find(RED).is_some());
        desktop.xdotool("search --name foreigners windowfocus --sync");
        desktop
    }

    fn xdotool(&self, arguments: &str) -> String {
        xdotool(&self.display, arguments)
    }

    /// Waits for the window's title.
    #[track_caller]
    fn titled(&mut self, title: &str) {
        let wanted = format!("{title} - foreigners\n");
        self.program.until(&wanted, |_| xdotool(&self.display, "getwindowfocus getwindowname") == wanted);
    }

    #[track_caller]
    fn sees(&mut self, what: &str, wanted: impl Fn(&Frame) -> bool) {
        self.program.until(what, |_| wanted(&screenshot(&self.show)));
    }

    /// Waits for the background of the left seat (green) or the right (yellow), with this speaker before it.
    #[track_caller]
    fn sees_shot(&mut self, speaker: Rgb, background: Rgb) {
        self.sees("the shot", |screen| {
            let picture = |colour| (0..WIDTH).filter(|&x| near(screen.pixel(x, 70), colour, 8)).count();
            picture(speaker) > 20 && picture(background) > 100
        });
    }

    /// Saves as many editors do: a new file, renamed over the old.
    fn save(&self, name: &str, text: &str) {
        fs::rename(self.show.write(".saving", text), self.show.path(name)).unwrap();
    }

    #[track_caller]
    fn quit(self) -> Run {
        self.xdotool("key q");
        self.program.finish().ok()
    }
}

fn xdotool(display: &str, arguments: &str) -> String {
    let mut command = Command::new("xdotool");
    command.args(arguments.split(' ')).env("DISPLAY", display);
    finish(command).ok().stdout
}

/// The window, which with no window manager lies in the corner. Xvfb's file ends with the screen's rows.
fn screenshot(show: &TestShow) -> Frame {
    let dump = show.read("Xvfb_screen0");
    let pixels = dump[dump.len() - 4 * 640 * 480..].as_chunks().0;
    Frame(RgbImage::from_fn(WIDTH, HEIGHT + 104, |x, y| {
        let [blue, green, red, _] = pixels[(y * 640 + x) as usize];
        image::Rgb([red, green, blue])
    }))
}

/// The pixels of the script's line under the picture.
fn line_shown(screen: &Frame) -> Vec<Vec<Rgb>> {
    (HEIGHT + 52..HEIGHT + 104).map(|y| screen.row(y)).collect()
}

#[test]
fn keys_and_the_bar_move_through_the_script() {
    let show = TestShow::new();
    show.write(SCRIPT, script(&format!("# aside\nbo: One [single] two.\n[ots]\nbo: {}\n", "Yes ".repeat(600))));
    let mut desktop = Desktop::open(show, "");
    desktop.xdotool("key space");
    desktop.titled("show.foreigners:2 (paused)");
    let first_line = line_shown(&screenshot(&desktop.show));

    desktop.xdotool("key Right");
    desktop.titled("show.foreigners:4 (paused)");
    desktop.sees_shot(BLUE, YELLOW);
    assert_ne!(line_shown(&screenshot(&desktop.show)), first_line);
    desktop.xdotool("key Right");
    desktop.titled("show.foreigners:6 (paused)");
    desktop.xdotool("key Right Left Left Left");
    desktop.titled("show.foreigners:2 (paused)");
    desktop.sees_shot(RED, GREEN);
    assert_eq!(line_shown(&screenshot(&desktop.show)), first_line);

    desktop.xdotool(&format!("mousemove 232 {} click 1", HEIGHT + 15));
    desktop.titled("show.foreigners:6 (paused)");
    let filled = |screen: &Frame, x| screen.pixel(x, HEIGHT + 15) == ACCENT;
    desktop.sees("the bar three quarters full", |screen| filled(screen, 225) && !filled(screen, 240));
    desktop.xdotool("key space");
    desktop.titled("show.foreigners:6");
    desktop.xdotool("key End");
    desktop.titled("show.foreigners:6 (paused)");
    desktop.xdotool("key space");
    desktop.titled("show.foreigners:2");
    desktop.quit().says("plays silently").never_says("ALSA");
}

#[test]
fn it_starts_at_the_line_that_is_asked_for() {
    let show = TestShow::new();
    show.write(SCRIPT, script(&format!("# aside\nbo: {}\n", "Yes ".repeat(600))));
    let mut desktop = Desktop::start(show, "", &["--from", "3"]);
    desktop.sees("a frame", |screen| screen.find(GREEN).or(screen.find(YELLOW)).is_some());
    assert!(screenshot(&desktop.show).find(GREEN).is_none());
}

#[test]
fn the_picture_is_the_one_that_a_render_would_have() {
    let show = TestShow::new();
    let expected = show.frame(&script("bo: Hello.\n"), "0s", &[]);
    let mut desktop = Desktop::open(show, "");
    desktop.xdotool("key space Home");
    desktop.sees("the first frame, exactly", |screen| (0..HEIGHT).all(|y| screen.row(y) == expected.row(y)));
    desktop.quit();
}

#[test]
fn a_mouth_opens_with_the_voice() {
    let show = TestShow::new();
    show.figure("characters/ana/states/neutral/front-34/plain/shut.png", RED);
    show.figure("characters/ana/states/neutral/front-34/plain/open.png", PURPLE);
    show.write(SCRIPT, script("").replace("ana:", "ana: [neutral:plain]"));
    let mut desktop = Desktop::start(show, "", &[]);
    desktop.sees_shot(PURPLE, GREEN);
    desktop.xdotool("search --name foreigners windowfocus --sync");
    desktop.xdotool("key space Home");
    desktop.sees_shot(RED, GREEN);
    desktop.quit();
}

#[test]
fn a_save_reloads_at_the_edited_line_and_an_error_leaves_the_last_good_version() {
    let show = TestShow::new();
    show.write(SCRIPT, script("bo: Two.\nana: Three.\ninclude \"act2.foreigners\"\n"));
    show.write("act2.foreigners", "bo: Four.\nana: Five.\n");
    let mut desktop = Desktop::open(show, "");
    desktop.xdotool("key space");
    desktop.titled("show.foreigners:2 (paused)");

    desktop.save(SCRIPT, &script("bo: Two.\nbo: Three, now mine.\ninclude \"act2.foreigners\"\n"));
    desktop.titled("show.foreigners:4 (paused)");
    desktop.sees_shot(BLUE, YELLOW);

    desktop.save(SCRIPT, &script("bo: Two.\nAna: Three.\n"));
    desktop.titled("show.foreigners:4 (paused) (error)");
    desktop.sees("the error", |screen| near(screen.pixel(2, 2), ALARM, 16));
    desktop.xdotool("key Right");
    desktop.titled("act2.foreigners:1 (paused) (error)");

    desktop.save(SCRIPT, &script("ana: Two.\nbo: Three.\ninclude \"act2.foreigners\"\n"));
    desktop.titled("show.foreigners:3 (paused)");
    desktop.sees_shot(RED, GREEN);
    desktop.save("act2.foreigners", "bo: Four.\nana: Five!\n");
    desktop.titled("act2.foreigners:2 (paused)");

    desktop.show.figure("characters/ana/states/neutral/front-34/a.png", PURPLE);
    desktop.sees_shot(PURPLE, GREEN);
    desktop.titled("act2.foreigners:2 (paused)");
    desktop.quit().says("no character named `Ana`");
}

#[test]
fn an_edit_inside_a_title_card_shows_the_card() {
    let show = TestShow::new();
    let with_card = |text: &str| script(&format!("[title-card]\ntext: \"{text}\"\n\nbo: After.\n"));
    show.write(SCRIPT, with_card("Later"));
    let mut desktop = Desktop::open(show, "");
    desktop.xdotool("key space");
    desktop.titled("show.foreigners:2 (paused)");
    desktop.save(SCRIPT, &with_card("Much later"));
    desktop.titled("show.foreigners:3 (paused)");
    desktop.quit();
}

#[test]
fn the_sound_device_gets_the_mix_and_keeps_the_time() {
    let show = TestShow::new();
    show.write(SCRIPT, "@cafe\nana: One two.\nbo: Three four.\n");
    let alsa = "pcm.default { type file; file \"heard.raw\"; format raw; slave.pcm { type null } }";
    let desktop = Desktop::start(show, alsa, &["--measure", "600"]);
    let reuse = desktop.program.finish().ok().never_says("silently").json();
    assert_eq!(reuse["sound"], true);
    assert!((1..=80).contains(&reuse["frames_shown"].as_u64().unwrap()), "{reuse}");

    // On a crowded machine the mixer may leave gaps, so only the sound itself is compared.
    let bytes = desktop.show.read("heard.raw");
    let left = bytes.as_chunks().0.iter().step_by(2).map(|&sample| f32::from_le_bytes(sample));
    let heard = Audio(left.filter(|&sample| sample != 0.0).collect());
    assert!((heard.seconds() - 1.6).abs() < 0.02, "{} s of voice", heard.seconds());
    let level = |hertz, from: f64| heard.level_at(hertz, from..from + 0.02);
    assert!(level(440.0, 0.4) > -18.0 && level(660.0, 0.4) < -30.0);
    assert!(level(660.0, 1.2) > -18.0 && level(440.0, 1.2) < -30.0);
}

#[test]
fn with_no_display_it_says_what_to_use_instead() {
    let show = TestShow::new();
    show.write(SCRIPT, script(""));
    show.run(&["preview", SCRIPT]).exits(1).says("no display").says("render").says("storyboard");
}

#[test]
fn a_script_that_has_never_loaded_opens_no_window() {
    let show = TestShow::new();
    show.write(SCRIPT, "@cafe\nAna: Hi.\n");
    Desktop::start(show, "", &[]).program.finish().exits(1).says("show.foreigners:2:1");
}

#[test]
#[cfg(target_pointer_width = "64")]
fn when_the_gpu_is_lost_it_warns_once_and_shows_the_picture() {
    let show = TestShow::new();
    show.write(SCRIPT, script(""));
    let card = crate::faulty_gpu::Card::lost_after(2);
    let mut desktop = Desktop::start_with(show, "", &["--backend", "auto"], |command| card.install(command));
    desktop.sees_shot(RED, GREEN);
    desktop.program.until("it warns", |program| program.stderr().contains("going on with the CPU"));
    assert_eq!(desktop.program.stderr().matches("the GPU failed").count(), 1);
}

#[test]
fn an_edit_that_adds_a_reaction_or_an_insert_is_shown() {
    let show = TestShow::new();
    show.flat("clips/map.png", PURPLE);
    let text = script("bo: Oh.\n");
    show.write(SCRIPT, &text);
    let mut desktop = Desktop::open(show, "");
    desktop.save(SCRIPT, &text.replace("ana:", "ana: [shot: reaction]"));
    desktop.sees_shot(BLUE, YELLOW);
    desktop.save(SCRIPT, &text.replace("ana:", "ana: [insert: map]"));
    desktop.sees_shot(PURPLE, PURPLE);
    desktop.quit();
}

#[test]
fn a_translation_and_the_subtitles_look_follow_each_save() {
    let show = TestShow::new();
    let translation =
        |text: &str| format!("msgid \"\"\nmsgstr \"Language: fr\\n\"\nmsgid \"Hi.\"\nmsgstr \"{text}\"\n");
    let box_width = |screen: &Frame, colour| screen.bounds(|pixel| near(pixel, colour, 6)).map_or(0, Area::width);
    show.write(SCRIPT, "@cafe\nana: Hi.\n");
    show.write("fr.po", translation("Bien le bonjour."));
    show.write("assets/show.toml", "[subtitles]\nsize = 2\nbox = [160, 40, 200]");
    let mut desktop = Desktop::start(show, "", &["--translation", "fr.po"]);
    desktop.sees("the first frame", |screen| screen.find(RED).is_some());
    desktop.xdotool("search --name foreigners windowfocus --sync key End Home");
    desktop.sees("the translation", |screen| box_width(screen, PURPLE) > 100);
    desktop.show.write("assets/show.toml", "[subtitles]\nsize = 2\nbox = [40, 200, 220]");
    desktop.sees("the new box", |screen| box_width(screen, CYAN) > 100);
    desktop.show.write("fr.po", translation("Hé."));
    desktop.sees("the new translation", |screen| (1..100).contains(&box_width(screen, CYAN)));
}

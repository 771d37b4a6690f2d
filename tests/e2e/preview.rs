//! The preview in a real window on a private X server: key presses go in, and the screen and the sound are read back.
#![cfg(target_os = "linux")]

use std::fs;
use std::process::Command;

use image::RgbImage;

use crate::studio::*;

/// Ana speaks for long enough that no test can be overtaken by the end of her line.
fn script(rest: &str) -> String {
    format!("@cafe\nana: {}\n{rest}", "Word ".repeat(600))
}

const ALARM: Rgb = [128, 20, 28];
const ACCENT: Rgb = [255, 184, 76];

/// A show whose preview is open. The fields are dropped in order, the program before its display.
struct Desk {
    program: Running,
    display: String,
    _server: Running,
    studio: Studio,
}

impl Desk {
    /// `alsa` is all of the sound configuration; an empty one has no device.
    fn start(studio: Studio, alsa: &str, options: &[&str]) -> Self {
        let mut server = Command::new("Xvfb");
        server.args(["-displayfd", "2", "-nolisten", "tcp", "-noreset", "-screen", "0", "640x480x24", "-fbdir"]);
        server.arg(studio.root());
        let mut server = Running::start(server);
        let number = |server: &Running| server.stderr().lines().find_map(|line| line.parse::<u32>().ok());
        server.until("the X server is ready", |server| number(server).is_some());
        let display = format!(":{}", number(&server).unwrap());

        let mut command = studio.small(&["preview", SCRIPT], options);
        command.env("DISPLAY", &display).env("WINIT_X11_SCALE_FACTOR", "1");
        command.env("ALSA_CONFIG_PATH", studio.write("alsa.conf", alsa));
        Self { program: Running::start(command), display, _server: server, studio }
    }

    fn open(studio: Studio, alsa: &str) -> Self {
        let mut desk = Self::start(studio, alsa, &[]);
        desk.sees("the first frame", |screen| screen.find(RED).is_some());
        desk.xdotool("search --name foreigners windowfocus --sync");
        desk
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
        self.program.until(what, |_| wanted(&screenshot(&self.studio)));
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
        fs::rename(self.studio.write(".saving", text), self.studio.path(name)).unwrap();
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
fn screenshot(studio: &Studio) -> Frame {
    let dump = studio.read("Xvfb_screen0");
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
    let studio = Studio::new();
    studio.write(SCRIPT, script(&format!("# aside\nbo: One [single] two.\n[ots]\nbo: {}\n", "Yes ".repeat(600))));
    let mut desk = Desk::open(studio, "");
    desk.xdotool("key space");
    desk.titled("show.foreigners:2 (paused)");
    let first_line = line_shown(&screenshot(&desk.studio));

    desk.xdotool("key Right");
    desk.titled("show.foreigners:4 (paused)");
    desk.sees_shot(BLUE, YELLOW);
    assert_ne!(line_shown(&screenshot(&desk.studio)), first_line);
    desk.xdotool("key Right");
    desk.titled("show.foreigners:6 (paused)");
    desk.xdotool("key Right Left Left Left");
    desk.titled("show.foreigners:2 (paused)");
    desk.sees_shot(RED, GREEN);
    assert_eq!(line_shown(&screenshot(&desk.studio)), first_line);

    desk.xdotool(&format!("mousemove 232 {} click 1", HEIGHT + 15));
    desk.titled("show.foreigners:6 (paused)");
    let filled = |screen: &Frame, x| screen.pixel(x, HEIGHT + 15) == ACCENT;
    desk.sees("the bar three quarters full", |screen| filled(screen, 225) && !filled(screen, 240));
    desk.xdotool("key space");
    desk.titled("show.foreigners:6");
    desk.xdotool("key End");
    desk.titled("show.foreigners:6 (paused)");
    desk.xdotool("key space");
    desk.titled("show.foreigners:2");
    desk.quit().says("plays silently").never_says("ALSA");
}

#[test]
fn the_picture_is_the_one_that_a_render_would_have() {
    let studio = Studio::new();
    let expected = studio.frame(&script("bo: Hello.\n"), "0s", &[]);
    let mut desk = Desk::open(studio, "");
    desk.xdotool("key space Home");
    desk.sees("the first frame, exactly", |screen| (0..HEIGHT).all(|y| screen.row(y) == expected.row(y)));
    desk.quit();
}

#[test]
fn a_save_reloads_at_the_edited_line_and_an_error_leaves_the_last_good_version() {
    let studio = Studio::new();
    studio.write(SCRIPT, script("bo: Two.\nana: Three.\ninclude \"act2.foreigners\"\n"));
    studio.write("act2.foreigners", "bo: Four.\nana: Five.\n");
    let mut desk = Desk::open(studio, "");
    desk.xdotool("key space");
    desk.titled("show.foreigners:2 (paused)");

    desk.save(SCRIPT, &script("bo: Two.\nbo: Three, now mine.\ninclude \"act2.foreigners\"\n"));
    desk.titled("show.foreigners:4 (paused)");
    desk.sees_shot(BLUE, YELLOW);

    desk.save(SCRIPT, &script("bo: Two.\nAna: Three.\n"));
    desk.titled("show.foreigners:4 (paused) (error)");
    desk.sees("the error", |screen| near(screen.pixel(2, 2), ALARM, 16));
    desk.xdotool("key Right");
    desk.titled("act2.foreigners:1 (paused) (error)");

    desk.save(SCRIPT, &script("ana: Two.\nbo: Three.\ninclude \"act2.foreigners\"\n"));
    desk.titled("show.foreigners:3 (paused)");
    desk.sees_shot(RED, GREEN);
    desk.save("act2.foreigners", "bo: Four.\nana: Five!\n");
    desk.titled("act2.foreigners:2 (paused)");

    desk.studio.figure("characters/ana/states/neutral/front-34/a.png", PURPLE);
    desk.sees_shot(PURPLE, GREEN);
    desk.titled("act2.foreigners:2 (paused)");
    desk.quit().says("no character named `Ana`");
}

#[test]
fn an_edit_inside_a_title_card_shows_the_card() {
    let studio = Studio::new();
    let with_card = |text: &str| script(&format!("[title-card]\ntext: \"{text}\"\n\nbo: After.\n"));
    studio.write(SCRIPT, with_card("Later"));
    let mut desk = Desk::open(studio, "");
    desk.xdotool("key space");
    desk.titled("show.foreigners:2 (paused)");
    desk.save(SCRIPT, &with_card("Much later"));
    desk.titled("show.foreigners:3 (paused)");
    desk.quit();
}

#[test]
fn the_sound_device_gets_the_mix_and_keeps_the_time() {
    let studio = Studio::new();
    studio.write(SCRIPT, "@cafe\nana: One two.\nbo: Three four.\n");
    let alsa = "pcm.default { type file; file \"heard.raw\"; format raw; slave.pcm { type null } }";
    let desk = Desk::start(studio, alsa, &["--measure", "600"]);
    let tally = desk.program.finish().ok().never_says("silently").json();
    assert_eq!(tally["sound"], true);
    assert!((1..=80).contains(&tally["frames_shown"].as_u64().unwrap()), "{tally}");

    // On a crowded machine the mixer may leave gaps, so only the sound itself is compared.
    let bytes = desk.studio.read("heard.raw");
    let left = bytes.as_chunks().0.iter().step_by(2).map(|&sample| f32::from_le_bytes(sample));
    let heard = Audio(left.filter(|&sample| sample != 0.0).collect());
    assert!((heard.seconds() - 1.6).abs() < 0.02, "{} s of voice", heard.seconds());
    let level = |hertz, from: f64| heard.level_at(hertz, from..from + 0.02);
    assert!(level(440.0, 0.4) > -18.0 && level(660.0, 0.4) < -30.0);
    assert!(level(660.0, 1.2) > -18.0 && level(440.0, 1.2) < -30.0);
}

#[test]
fn with_no_display_it_says_what_to_use_instead() {
    let studio = Studio::new();
    studio.write(SCRIPT, script(""));
    studio.run(&["preview", SCRIPT]).exits(1).says("no display").says("render").says("storyboard");
}

#[test]
fn a_script_that_has_never_loaded_opens_no_window() {
    let studio = Studio::new();
    studio.write(SCRIPT, "@cafe\nAna: Hi.\n");
    Desk::start(studio, "", &[]).program.finish().exits(1).says("show.foreigners:2:1");
}

//! The window: keys and clicks in, pixels out.

use std::num::NonZero;
use std::rc::Rc;
use std::time::Duration;

use softbuffer::{Context, Surface};
use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalPosition};
use winit::event::{ElementState, KeyEvent, MouseButton, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::keyboard::{Key, NamedKey};
use winit::window::{Window, WindowId};

use super::canvas::Canvas;
use super::libraries;
use super::panel::{self, Layout, Panel};
use super::playback::{Control, Playback};
use super::{PlaybackStats, Save};
use crate::base::report::{Diagnostic, Error, Result};
use crate::base::units::{Frames, Size};

struct App {
    playback: Playback,
    /// The size of the picture.
    size: Size,
    surface: Option<Surface<Rc<Window>, Rc<Window>>>,
    panel: Panel,
    title: String,
    pointer: PhysicalPosition<f64>,
    dragging: bool,
    /// A frame that the playback has and the screen does not yet.
    unshown: Option<Frames>,
    /// Whether sound was heard when the panel was last drawn.
    heard: Option<bool>,
    stats: PlaybackStats,
    limit: Option<Duration>,
    tell: fn(Diagnostic),
    fault: Option<Error>,
}

/// What the panel shows that can change without a key or a click.
#[derive(PartialEq)]
struct PanelState {
    frame: Frames,
    playing: bool,
    heard: Option<bool>,
}

fn silence_note() -> Diagnostic {
    let cause = libraries::check_sound().err().unwrap_or_else(|| Error::new("there is no sound device"));
    Diagnostic { help: cause.help, ..Diagnostic::note(format!("{}, so the preview plays silently", cause.message)) }
}

fn broken(error: impl std::fmt::Display) -> Error {
    Error::new(format!("the preview window failed: {error}")).help("`foreigners render --watch` needs no window")
}

pub fn run(
    events: EventLoop<Save>,
    playback: Playback,
    size: Size,
    limit: Option<Duration>,
    tell: fn(Diagnostic),
) -> Result<PlaybackStats> {
    let mut app = App {
        playback,
        size,
        surface: None,
        panel: Panel::default(),
        title: String::new(),
        pointer: PhysicalPosition::default(),
        dragging: false,
        unshown: None,
        heard: None,
        stats: PlaybackStats::default(),
        limit,
        tell,
        fault: None,
    };
    events.run_app(&mut app).map_err(broken)?;
    app.fault.map_or(Ok(app.stats), Err)
}

fn control_for(key: &Key) -> Option<Control> {
    Some(match key.as_ref() {
        Key::Named(NamedKey::Space | NamedKey::MediaPlayPause) => Control::PlayOrPause,
        Key::Named(NamedKey::ArrowRight | NamedKey::ArrowDown) => Control::Lines(1),
        Key::Named(NamedKey::ArrowLeft | NamedKey::ArrowUp) => Control::Lines(-1),
        Key::Named(NamedKey::Enter) => Control::Lines(0),
        Key::Named(NamedKey::Home) => Control::Share(0.0),
        Key::Named(NamedKey::End) => Control::Share(1.0),
        Key::Character(".") => Control::Frames(1),
        Key::Character(",") => Control::Frames(-1),
        _ => return None,
    })
}

impl App {
    fn open(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let width = f64::from(self.size.width);
        let height = f64::from(self.size.height);
        let room = events.primary_monitor().map(|monitor| monitor.size().to_logical::<f64>(monitor.scale_factor()));
        let shrink =
            |room: LogicalSize<f64>| (room.width / width).min((0.9 * room.height - f64::from(panel::HEIGHT)) / height);
        let shrink = room.map_or(1.0, shrink).clamp(0.1, 1.0);
        let size = LogicalSize::new((width * shrink).max(320.0), height * shrink + f64::from(panel::HEIGHT));
        let attributes = Window::default_attributes()
            .with_title("foreigners")
            .with_inner_size(size)
            .with_min_inner_size(LogicalSize::new(160, panel::HEIGHT + 16));
        let window = Rc::new(events.create_window(attributes).map_err(broken)?);
        let context = Context::new(window.clone()).map_err(broken)?;
        self.surface = Some(Surface::new(&context, window).map_err(broken)?);
        Ok(())
    }

    fn layout(&self) -> Option<Layout> {
        let window = self.surface.as_ref()?.window();
        let size = window.inner_size();
        Some(Layout { window: Size::new(size.width, size.height), scale: window.scale_factor() as f32 })
    }

    fn draw(&mut self) -> Result<()> {
        let (Some(layout), Some(surface)) = (self.layout(), &mut self.surface) else { return Ok(()) };
        let (Some(width), Some(height)) = (NonZero::new(layout.window.width), NonZero::new(layout.window.height))
        else {
            return Ok(());
        };
        surface.resize(width, height).map_err(broken)?;
        let mut pixels = surface.buffer_mut().map_err(broken)?;
        self.panel.draw(&mut Canvas { size: layout.window, pixels: &mut pixels }, layout, &self.playback);
        pixels.present().map_err(broken)?;
        if let Some(shown) = self.unshown.take() {
            self.stats.count(shown, self.playback.frame);
        }

        let notes = [(!self.playback.playing, " (paused)"), (!self.playback.complaint.is_empty(), " (error)")];
        let notes: String = notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)).collect();
        let title = format!("{}{notes} - foreigners", self.playback.version.line_at(self.playback.frame).place);
        if title != self.title {
            surface.window().set_title(&title);
            self.title = title;
        }
        Ok(())
    }

    fn panel_state(&self) -> PanelState {
        PanelState { frame: self.playback.frame, playing: self.playback.playing, heard: self.heard }
    }

    fn redraw(&self) {
        if let Some(surface) = &self.surface {
            surface.window().request_redraw();
        }
    }

    fn control(&mut self, control: Control) {
        self.playback.control(control);
        self.redraw();
    }

    fn press(&mut self, events: &ActiveEventLoop, key: &KeyEvent) {
        match control_for(&key.logical_key) {
            Some(Control::PlayOrPause) if key.repeat => {}
            Some(control) => self.control(control),
            None if matches!(key.logical_key.as_ref(), Key::Named(NamedKey::Escape) | Key::Character("q" | "Q")) => {
                events.exit();
            }
            None => {}
        }
    }

    fn click(&mut self, state: ElementState) {
        let Some(layout) = self.layout() else { return };
        self.dragging = state.is_pressed() && layout.is_on_bar(self.pointer.y);
        self.control(Control::Hold(self.dragging));
        self.drag();
        if state.is_pressed() && layout.is_on_picture(self.pointer.y) {
            self.control(Control::PlayOrPause);
        }
    }

    fn drag(&mut self) {
        if let Some(layout) = self.layout().filter(|_| self.dragging) {
            self.control(Control::Share(layout.share_at(self.pointer.x)));
        }
    }

    fn stop_on(&mut self, events: &ActiveEventLoop, outcome: Result<()>) {
        if let Err(fault) = outcome {
            self.fault = Some(fault);
            events.exit();
        }
    }
}

impl ApplicationHandler<Save> for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.surface.is_none() {
            let opened = self.open(events);
            self.stop_on(events, opened);
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, save: Save) {
        match save {
            Ok(version) => self.playback.reload(*version),
            Err(complaint) => self.playback.complaint = complaint,
        }
        self.redraw();
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
            WindowEvent::RedrawRequested if !events.exiting() => {
                let drawn = self.draw();
                self.stop_on(events, drawn);
            }
            // A key that is still down from switching to this window is not meant for it.
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } if event.state.is_pressed() => {
                self.press(events, &event);
            }
            WindowEvent::MouseInput { state, button: MouseButton::Left, .. } => self.click(state),
            WindowEvent::CursorMoved { position, .. } => {
                self.pointer = position;
                self.drag();
            }
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let before = self.panel_state();
        let turn = self.playback.turn();
        self.unshown = turn.shown.or(self.unshown);
        self.heard = self.playback.speaker.is_heard();
        if self.heard == Some(false) && before.heard != self.heard {
            (self.tell)(silence_note());
        }
        if let Some(warning) = turn.warning {
            (self.tell)(warning);
        }
        if let Some(fault) = turn.fault.filter(|_| self.playback.complaint.is_empty()) {
            self.playback.complaint = vec![format!("error: {}", fault.message)];
            (self.tell)(fault.into());
            self.redraw();
        }
        if turn.shown.is_some() || before != self.panel_state() {
            self.redraw();
        }

        if self.playback.is_moving() {
            self.stats.keep_time();
            self.stats.sound = self.heard == Some(true);
        }
        if self.limit.is_some_and(|limit| self.stats.played >= limit || !self.playback.playing) {
            events.exit();
        }
        events.set_control_flow(ControlFlow::wait_duration(self.playback.rest()));
    }
}

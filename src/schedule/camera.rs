//! The named camera moves.

use crate::model::cue::{Motion, Side};
use crate::model::timeline::{Camera, Lens};

/// A move that starts from where the camera is. `subject` is the seat of the one it moves towards.
pub fn moved(now: Lens, motion: Motion, subject: Option<Side>) -> Camera {
    let lean = subject.map_or(0.0, Side::sign);
    let on_face = [0.5 + 0.22 * lean, 0.28];
    // At rest the pivot has no effect, so it may as well be where the move wants it.
    let at_rest = now.zoom == 1.0 && now.dolly == 0.0;
    let towards = |to: Lens| Camera::between(if at_rest { Lens { pivot: to.pivot, ..now } } else { now }, to);
    let pan = |zoom: f32| {
        let way = if lean < 0.0 { -0.5 } else { 0.5 };
        let at = |x: f32| Lens { zoom: now.zoom.max(zoom), pivot: [x, 0.35], ..now };
        let to = if !at_rest && now.pivot[0] == 0.5 + way { 0.5 - way } else { 0.5 + way };
        Camera::between(if at_rest { at(1.0 - to) } else { now }, at(to))
    };
    let aside = |x: f32| towards(Lens { zoom: now.zoom.max(1.15), pivot: [x, 0.35], ..now });
    // Moves add up, but never so far that the faces leave the frame. Several faces have less room than one.
    let most = if subject.is_some() { 2.5 } else { 1.55 };
    let closer =
        |factor: f32| towards(Lens { zoom: (now.zoom * factor).min(most / (1.0 + now.dolly)), pivot: on_face, ..now });
    match motion {
        Motion::Pan => pan(1.15),
        Motion::SlowPan => pan(1.07),
        Motion::PanLeft => aside(0.0),
        Motion::PanRight => aside(1.0),
        Motion::ZoomIn => closer(1.22),
        Motion::DramaticZoom => closer(1.55),
        Motion::Dolly => towards(Lens {
            dolly: (now.dolly + 0.16).min(most / now.zoom - 1.0).clamp(0.0, 0.64),
            pivot: on_face,
            ..now
        }),
        Motion::ZoomOut if at_rest => {
            Camera::between(Lens { zoom: 1.22, pivot: on_face, ..now }, Lens { pivot: on_face, ..now })
        }
        Motion::ZoomOut | Motion::Centre => Camera::between(now, Lens { pivot: now.pivot, ..Lens::default() }),
        Motion::Shake => Camera { from: now, to: now, shake: true },
    }
}

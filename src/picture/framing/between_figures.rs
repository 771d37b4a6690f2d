//! The figures of one shot together: the listener clear of the speaker's face, and the camera kept on the heads.

use std::time::Duration;

use super::by_canvas::{by_canvas, share_in_wings};
use super::camera::{FramedCamera, Subject};
use super::head_position::Framer;
use super::head_size::Person;
use super::placement::Placement;
use crate::assets::silhouette::Silhouette;
use crate::base::rect::Rect;
use crate::model::timeline::{Camera, Fit, Place, Role};
use crate::picture::transform::Transform;

/// The gap between the speaker's face and the listener's blur, as a share of the frame's shorter side.
const GAP: f32 = 0.02;

/// One clip of one layer.
#[derive(Clone, Copy)]
pub struct PlacedClip<'s> {
    pub role: Role,
    pub place: Place,
    pub fit: Fit,
    pub mirrored: bool,
    pub aspect: f32,
    pub silhouette: Option<&'s Silhouette>,
    /// Whether it walks in this shot.
    pub walks: bool,
}

impl<'s> PlacedClip<'s> {
    fn person(&self) -> Option<Person<'s>> {
        self.silhouette.and_then(Person::of)
    }

    fn is_off_stage(&self) -> bool {
        matches!(self.place, Place::Row { mark } | Place::Floor { mark } if share_in_wings(mark) > 0.0)
    }
}

pub struct ShotFraming<'s> {
    framer: Framer<'s>,
    camera: FramedCamera,
    /// The face of the one who is seen over the shoulder, or of those who speak in a row.
    face: Option<Rect>,
}

impl<'s> ShotFraming<'s> {
    pub fn new(framer: Framer<'s>, camera: Camera, clips: &[PlacedClip]) -> Self {
        let size = framer.size;
        let frame = Rect { left: 0.0, top: 0.0, right: size.width as f32, bottom: size.height as f32 };
        let mut subjects = Vec::new();
        let mut faces = Vec::new();
        for clip in clips {
            let is_subject = !clip.is_off_stage() && !matches!(clip.place, Place::Shoulder { .. });
            let Some(person) = clip.person().filter(|_| is_subject) else { continue };
            let placement = framer.place(clip.place, clip.fit, clip.mirrored, person);
            let reach = placement.in_frame(person.head.reach);
            let speaks = clip.role == Role::Speaker;
            if reach.overlaps(frame) {
                let lowest_top = placement.origin[1] + person.head.lowest_top * placement.extent[1];
                subjects.push(Subject {
                    reach: reach.intersection(frame),
                    lowest_top,
                    nearness: placement.nearness,
                    speaks,
                });
            }
            if speaks || matches!(clip.place, Place::Third { .. }) {
                faces.push(placement.in_frame(person.head.face));
            }
        }
        let face = faces.into_iter().reduce(Rect::union);
        Self { framer, camera: FramedCamera::new(camera, subjects, size), face }
    }

    pub fn placement(&self, clip: &PlacedClip) -> Placement {
        let PlacedClip { place, fit, mirrored, aspect, .. } = *clip;
        let mut placement = match clip.person() {
            Some(person) => self.framer.place(place, fit, mirrored, person),
            None => by_canvas(place, fit, mirrored, aspect, self.framer.size),
        };
        if let (Place::Shoulder { seat }, Some(silhouette)) = (place, clip.silhouette) {
            placement = self.clear_of_the_face(silhouette, placement, seat.sign());
        }
        match clip.person() {
            Some(person) => self.framer.with_fades(person, placement, clip.walks),
            None => placement,
        }
    }

    /// Whether this one would hide some of the speaker's face if it were drawn over it.
    pub fn covers_the_face(&self, clip: &PlacedClip) -> bool {
        clip.silhouette.is_some_and(|silhouette| self.covers(silhouette, self.placement(clip), 0.0))
    }

    fn covers(&self, silhouette: &Silhouette, placement: Placement, gap: f32) -> bool {
        let Some(face) = self.face else { return false };
        silhouette.outline.parts().any(|part| placement.in_frame(part).overlaps(face.grown(placement.blur + gap)))
    }

    /// Moves the listener `outward` as far as the frame's side, and then down.
    fn clear_of_the_face(&self, silhouette: &Silhouette, mut placement: Placement, outward: f32) -> Placement {
        let width = self.framer.size.width as f32;
        let shorter_side = width.min(self.framer.size.height as f32);
        let step = (0.01 * shorter_side).max(2.0);
        while self.covers(silhouette, placement, GAP * shorter_side) {
            let has_room = (placement.centre - width / 2.0).abs() < width / 2.0;
            placement = placement.moved(if has_room { [outward * step, 0.0] } else { [0.0, step] });
        }
        placement
    }

    /// The most that the camera enlarges a layer.
    pub fn most_enlargement(&self, placement: Placement) -> f32 {
        self.camera.enlargement(placement.nearness, 0.0).max(self.camera.enlargement(placement.nearness, 1.0))
    }

    /// What a shake does to the whole picture at `time` into the shot, when `done` of the shot is done.
    pub fn shake(&self, time: Duration, done: f32) -> Transform {
        self.camera.shake(time, done)
    }

    /// What the camera does to a layer when `done` of its move is done.
    pub fn lens(&self, place: Place, placement: Placement, done: f32) -> Transform {
        let (Place::Shoulder { .. }, Some(face)) = (place, self.face) else {
            return self.camera.transform(placement.nearness, done);
        };
        // A dolly enlarges the listener more than the speaker. About the face, that can only take them away from it.
        let speaker = self.camera.transform(1.0, done);
        Transform::about(face.centre(), self.camera.enlargement(placement.nearness, done) / speaker.scale).then(speaker)
    }
}

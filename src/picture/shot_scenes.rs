//! From a shot to the scene of each of its frames: clips' clocks, the camera, walks, text and effects.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::breathing::Breathing;
use super::framing::{Framer, PlacedClip, Placement, ShotFraming, mix};
use super::recipe::Recipe;
use super::scene::{Content, Draw, Scene, Source, Transition, WHOLE};
use super::text_content::{caption_content, subtitle_contents};
use super::transform::Transform;
use crate::assets::footage::Footage;
use crate::assets::silhouette::Silhouette;
use crate::base::digest::Digest;
use crate::base::report::Result;
use crate::base::units::{Fps, Frames, Size};
use crate::episode::Episode;
use crate::model::asset::Asset;
use crate::model::cue::Mark;
use crate::model::timeline::{Effect, Layer, Place, Role, Shot};

/// What shapes the picture besides the timeline.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    pub size: Size,
    pub burn_subtitles: bool,
}

pub struct ShotScenes<'t> {
    shot: &'t Shot,
    fps: Fps,
    size: Size,
    clips: HashMap<&'t Asset, OpenClip<'t>>,
    framing: ShotFraming<'t>,
    /// In a crowded row, whoever speaks is drawn over the others.
    speakers_in_front: bool,
    captions: Vec<Content>,
    subtitles: Vec<(Range<Frames>, Content)>,
    /// What a dissolve or a wipe ends on.
    next: Vec<Draw>,
}

struct OpenClip<'t> {
    content: Content,
    footage: Arc<Footage>,
    silhouette: Option<&'t Silhouette>,
}

impl<'t> OpenClip<'t> {
    fn new(episode: &'t Episode, asset: &Asset) -> Result<Self> {
        let footage = episode.store.footage(asset)?;
        let source = Arc::new(Source::Footage(footage.clone()));
        let content = Content { digest: episode.store.digest(asset)?, source };
        Ok(Self { content, footage, silhouette: episode.figures().silhouette(asset) })
    }

    fn placed(&self, layer: &Layer, mirrored: bool) -> PlacedClip<'t> {
        PlacedClip {
            role: layer.role,
            place: layer.place,
            fit: layer.fit,
            mirrored,
            aspect: self.footage.aspect() as f32,
            silhouette: self.silhouette.filter(|_| layer.role != Role::Background),
            walks: layer.passage.is_some(),
        }
    }
}

impl<'t> ShotScenes<'t> {
    pub fn new(episode: &'t Episode, look: Look, index: usize) -> Result<Self> {
        let shots = &episode.timeline.shots;
        let mut scenes = Self::alone(episode, look, &shots[index])?;
        if let (Some(Effect::Dissolve | Effect::Wipe), Some(next)) = (scenes.shot.effect, shots.get(index + 1)) {
            scenes.next = Self::alone(episode, look, next)?.picture(Frames(0));
        }
        Ok(scenes)
    }

    fn alone(episode: &'t Episode, look: Look, shot: &'t Shot) -> Result<Self> {
        let Episode { timeline, store, .. } = episode;
        let mut clips = HashMap::new();
        let mut placed = Vec::new();
        for layer in &shot.layers {
            let changes = layer.changes.iter().map(|change| (&change.asset, change.mirrored));
            for (asset, mirrored) in std::iter::once((&layer.asset, layer.mirrored)).chain(changes) {
                let clip = OpenClip::new(episode, asset)?;
                placed.push(clip.placed(layer, mirrored));
                clips.insert(asset, clip);
            }
        }
        let framer = Framer::new(episode.figures().in_focus.iter().map(Arc::as_ref), look.size);
        let framing = ShotFraming::new(framer, shot.camera, &placed);
        let mut listeners_in_row =
            placed.iter().filter(|clip| clip.role == Role::Listener && matches!(clip.place, Place::Row { .. }));
        let speakers_in_front = listeners_in_row.any(|listener| framing.covers_the_face(listener));

        let burnt_in = timeline.subtitles_in(shot.start..shot.end).iter().filter(|_| look.burn_subtitles);
        let subtitles = burnt_in.flat_map(|subtitle| subtitle_contents(subtitle, shot, store));
        Ok(Self {
            shot,
            fps: timeline.fps,
            size: look.size,
            clips,
            framing,
            speakers_in_front,
            captions: shot.captions.iter().map(|caption| caption_content(caption, store)).collect(),
            subtitles: subtitles.collect(),
            next: Vec::new(),
        })
    }

    /// `frame` is counted from the episode's start.
    pub fn at(&self, frame: Frames) -> Scene {
        let within = frame - self.shot.start;
        let mut scene = Scene { draws: self.picture(within), transition: None };
        match self.shot.effect {
            Some(Effect::Dissolve) => {
                let share = share_of_whole(self.progress(within));
                scene.transition = Some((self.next.clone(), Transition::Dissolve(share)));
            }
            Some(Effect::Wipe) => {
                let done = (eased(self.progress(within)) * f32::from(u16::MAX)) as u16;
                scene.transition = Some((self.next.clone(), Transition::Wipe(done)));
            }
            Some(Effect::Veil { colour, opacity: [from, to] }) => {
                let content =
                    Content { digest: Digest::of(&("colour", colour)), source: Arc::new(Source::Colour(colour)) };
                let opacity = share_of_whole(mix(from, to, self.progress(within)));
                scene.draws.push(Draw { opacity, ..self.flat(&content) });
            }
            None => {}
        }
        scene.draws.extend(
            self.subtitles.iter().filter(|(frames, _)| frames.contains(&frame)).map(|(_, content)| self.flat(content)),
        );
        scene.draws.retain(|draw| draw.opacity > 0);
        scene
    }

    /// 0 in the shot's first frame and 1 in its last.
    fn progress(&self, frame: Frames) -> f32 {
        share(frame, self.shot.length() - Frames(1))
    }

    fn picture(&self, frame: Frames) -> Vec<Draw> {
        let mut layers: Vec<&Layer> = self.shot.layers.iter().collect();
        // A walker passes behind those who are nearer by then.
        layers.sort_by(|a, b| upstage(b, frame).total_cmp(&upstage(a, frame)));
        if self.speakers_in_front {
            layers.sort_by_key(|layer| layer.role == Role::Speaker);
        }
        let layers = layers.into_iter().map(|layer| self.layer(layer, frame));
        layers.chain(self.captions.iter().map(|content| self.flat(content))).collect()
    }

    /// Text and veils lie on the frame, where the camera does not move them.
    fn flat(&self, content: &Content) -> Draw {
        Draw {
            content: content.clone(),
            frame: 0,
            shown_once: false,
            recipe: Recipe::whole(self.size),
            transform: Transform::NONE,
            opacity: WHOLE,
        }
    }

    fn layer(&self, layer: &Layer, frame: Frames) -> Draw {
        let (asset, mirrored) = layer.clip_at(frame);
        let clip = &self.clips[asset];
        let placement_at = |place| self.framing.placement(&PlacedClip { place, ..clip.placed(layer, mirrored) });
        let mut placement = placement_at(layer.place);
        let mut walk = None;
        let mut opacity = 1.0;
        if let Some(passage) = layer.passage {
            let done = share(frame, passage.frames);
            opacity = mix(passage.opacity[0], passage.opacity[1], done);
            if done < 1.0 {
                // Feet keep a steady pace; a figure that slides gathers speed and slows.
                let along = if matches!(layer.place, Place::Floor { .. }) { done } else { eased(done) };
                let start = placement_at(on_the_way(layer.place, passage.from, 0.0));
                let now = placement_at(on_the_way(layer.place, passage.from, along));
                // One plate serves the whole walk, made where the figure is largest.
                placement = if start.extent[1] > placement.extent[1] { start } else { placement };
                walk = Some(carried(placement, now));
            }
        }

        let lens = self.framing.lens(layer.place, placement, eased(self.progress(frame)));
        let most_enlarged = self.framing.most_enlargement(placement);
        let (mut recipe, mut to_frame) = Recipe::for_placement(placement, self.size, most_enlarged, walk.is_some());
        if let Some(acting) = layer.acting.as_ref().filter(|_| clip.footage.breathes()) {
            let breathing = Breathing::new(placement, clip.silhouette, clip.footage.has_alpha(), self.size);
            recipe = recipe.with_margin(breathing.reach / to_frame.scale);
            to_frame = to_frame.then(breathing.at(acting, frame, self.shot.length(), self.fps));
        }
        let shake = self.framing.shake(self.fps.duration(frame), self.progress(frame));
        let transform = to_frame.then(walk.unwrap_or(Transform::NONE)).then(lens).then(shake);
        let shown_once = layer.plays_once(frame);
        let frame = clip.footage.frame_for(layer, frame, self.fps);
        Draw { content: clip.content.clone(), frame, shown_once, recipe, transform, opacity: share_of_whole(opacity) }
    }
}

/// The place of someone on their way: `share` of the way from `from` to their mark.
fn on_the_way(place: Place, from: Mark, share: f32) -> Place {
    let between =
        |to: Mark| Mark { upstage: mix(from.upstage, to.upstage, share), across: mix(from.across, to.across, share) };
    match place {
        Place::Row { mark } => Place::Row { mark: between(mark) },
        Place::Floor { mark } => Place::Floor { mark: between(mark) },
        fixed => fixed,
    }
}

/// How far back a layer is. Whatever does not stand on the stage's floor keeps its order, behind all who do.
fn upstage(layer: &Layer, frame: Frames) -> f32 {
    let Place::Floor { mark } = layer.place else { return f32::INFINITY };
    layer.passage.map_or(mark.upstage, |walk| mix(walk.from.upstage, mark.upstage, share(frame, walk.frames)))
}

/// Lays a plate that was made for one spot onto another, feet to feet.
fn carried(from: Placement, to: Placement) -> Transform {
    let feet = |placement: Placement| {
        [placement.origin[0] + placement.extent[0] / 2.0, placement.origin[1] + placement.extent[1]]
    };
    let scale = to.extent[1] / from.extent[1];
    Transform { scale, shift: [0, 1].map(|axis| feet(to)[axis] - feet(from)[axis] * scale) }
}

fn share(done: Frames, of: Frames) -> f32 {
    if done >= of { 1.0 } else { done.0 as f32 / of.0 as f32 }
}

fn eased(share: f32) -> f32 {
    share * share * (3.0 - 2.0 * share)
}

fn share_of_whole(share: f32) -> u16 {
    (share * f32::from(WHOLE)).round() as u16
}

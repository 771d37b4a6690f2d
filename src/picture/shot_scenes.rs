//! From a shot to the scene of each of its frames: clips' clocks, the camera, walks, text and effects.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::framing::{self, Placement};
use super::recipe::Recipe;
use super::scene::{Content, Draw, Scene, Source, Transform, WHOLE};
use crate::assets::AssetStore;
use crate::assets::footage::Footage;
use crate::base::digest::Digest;
use crate::base::report::Result;
use crate::base::units::{Fps, Frames, Size};
use crate::model::asset::Asset;
use crate::model::timeline::{Effect, Layer, Lens, Place, Shot, Timeline};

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
    clips: HashMap<&'t Asset, (Content, Arc<Footage>)>,
    captions: Vec<Content>,
    subtitles: Vec<(Range<Frames>, Content)>,
    /// What a dissolve ends on.
    next: Vec<Draw>,
}

impl<'t> ShotScenes<'t> {
    pub fn new(timeline: &'t Timeline, store: &Arc<AssetStore>, look: Look, index: usize) -> Result<Self> {
        let mut scenes = Self::alone(timeline, store, look, &timeline.shots[index])?;
        if let (Some(Effect::Dissolve), Some(next)) = (scenes.shot.effect, timeline.shots.get(index + 1)) {
            scenes.next = Self::alone(timeline, store, look, next)?.picture(Frames(0));
        }
        Ok(scenes)
    }

    fn alone(timeline: &'t Timeline, store: &Arc<AssetStore>, look: Look, shot: &'t Shot) -> Result<Self> {
        let clip = |asset: &'t Asset| {
            let footage = store.footage(asset)?;
            Ok((
                asset,
                (Content { digest: store.digest(asset)?, source: Arc::new(Source::Footage(footage.clone())) }, footage),
            ))
        };
        let clips = shot.layers.iter().flat_map(Layer::assets).map(clip).collect::<Result<_>>()?;
        let text = |content: Digest, texts: Vec<&String>, source| {
            let fonts = store.fonts.fingerprint(&texts.into_iter().map(String::as_str).collect::<Vec<_>>().join(" "));
            Content { digest: Digest::of(&(content, fonts)), source: Arc::new(source) }
        };
        let captions = shot.captions.iter().map(|caption| {
            text(Digest::of(&("caption", caption)), caption.texts(), Source::Caption(caption.clone(), store.clone()))
        });
        let subtitles =
            timeline.subtitles_in(shot.start..shot.end).iter().filter(|_| look.burn_subtitles).map(|subtitle| {
                let words = &subtitle.words;
                let source = Source::Subtitle(subtitle.words.clone(), store.clone());
                let content =
                    text(Digest::of(&("subtitle", words)), words.label.iter().chain([&words.text]).collect(), source);
                (subtitle.start..subtitle.end, content)
            });
        let captions = captions.collect();
        let subtitles = subtitles.collect();
        Ok(Self { shot, fps: timeline.fps, size: look.size, clips, captions, subtitles, next: Vec::new() })
    }

    /// `frame` is counted from the episode's start.
    pub fn at(&self, frame: Frames) -> Scene {
        let within = frame - self.shot.start;
        let mut scene = Scene { draws: self.picture(within), dissolve: None };
        match self.shot.effect {
            Some(Effect::Dissolve) => scene.dissolve = Some((self.next.clone(), share_of_whole(self.progress(within)))),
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
        let layers = layers.into_iter().map(|layer| self.layer(layer, frame));
        layers.chain(self.captions.iter().map(|content| self.flat(content))).collect()
    }

    /// Text and veils lie on the frame, where the camera does not move them.
    fn flat(&self, content: &Content) -> Draw {
        Draw {
            content: content.clone(),
            frame: 0,
            recipe: Recipe::whole(self.size),
            transform: Transform::NONE,
            opacity: WHOLE,
        }
    }

    fn layer(&self, layer: &Layer, frame: Frames) -> Draw {
        let (asset, mirrored) = layer.clip_at(frame);
        let (content, footage) = &self.clips[asset];
        let spot_at = |place| framing::placement(place, layer.fit, mirrored, footage.aspect() as f32, self.size);
        let mut placement = spot_at(layer.place);
        let mut walk = None;
        let mut opacity = 1.0;
        if let Some(passage) = layer.passage {
            let done = share(frame, passage.frames);
            opacity = mix(passage.opacity[0], passage.opacity[1], done);
            if done < 1.0 {
                // Feet keep a steady pace; a figure that slides gathers speed and slows.
                let along = if matches!(layer.place, Place::Floor { .. }) { done } else { eased(done) };
                let [start, now] =
                    [0.0, along].map(|share| spot_at(framing::on_the_way(layer.place, passage.from, share)));
                // One plate serves the whole walk, made where the figure is largest.
                placement = if start.extent[1] > placement.extent[1] { start } else { placement };
                walk = Some(carried(placement, now));
            }
        }

        let camera = self.shot.camera;
        let enlarged = |lens: Lens| lens.zoom * (1.0 + lens.dolly * placement.nearness);
        let done = eased(self.progress(frame));
        let frame_size = [self.size.width as f32, self.size.height as f32];
        let pivot = [0, 1].map(|axis| frame_size[axis] * mix(camera.from.pivot[axis], camera.to.pivot[axis], done));
        let lens = Transform::about(pivot, mix(enlarged(camera.from), enlarged(camera.to), done));

        let most_enlarged = enlarged(camera.from).max(enlarged(camera.to));
        let (recipe, to_frame) = Recipe::for_placement(placement, self.size, most_enlarged, walk.is_some());
        let transform = to_frame.then(walk.unwrap_or(Transform::NONE)).then(lens);
        let frame = footage.frame_at(layer.elapsed + frame, self.fps);
        Draw { content: content.clone(), frame, recipe, transform, opacity: share_of_whole(opacity) }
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

fn mix(from: f32, to: f32, share: f32) -> f32 {
    from + (to - from) * share
}

fn share_of_whole(share: f32) -> u16 {
    (share * f32::from(WHOLE)).round() as u16
}

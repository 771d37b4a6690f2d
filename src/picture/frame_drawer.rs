//! Plays scenes on a compositor: finds or prepares each plate, and mixes transitions.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex};

use image::{Rgba, RgbaImage};
use rayon::prelude::*;

use super::backend::{CompositorBackend, Placed};
use super::plate_cache::PlateCache;
use super::scene::{Draw, Scene, Source, Transition};
use super::side_fade::fade_cut_sides;
use super::transition::mix_in;
use crate::assets::footage::{Footage, Reader};
use crate::base::digest::Digest;
use crate::base::locked;
use crate::base::report::Result;
use crate::base::units::{Rgb, Size};
use crate::base::yuv::{Area, Yuv709Frame, Yuv709Target, Yuva709Image};
use crate::text::Sprite;

/// Draws scenes. Frames are received in the order in which they were submitted.
pub trait FrameDrawer: Send {
    fn submit(&mut self, scene: &Scene) -> Result<()>;

    fn receive(&mut self, target: &mut Yuv709Target) -> Result<()>;

    /// Prepares plates and draws nothing, so that other drawers find them ready.
    fn prepare(&mut self, draws: &[Draw]) -> Result<()>;

    /// How many scenes it pays to submit ahead of the one that is received.
    fn in_flight(&self) -> usize;
}

/// `None` for a picture of which nothing can be seen.
type Prepared<C> = Option<(Arc<<C as CompositorBackend>::Plate>, Area)>;

pub struct SharedBackend<C: CompositorBackend> {
    pub backend: C,
    plates: Mutex<PlateCache<Prepared<C>>>,
}

impl<C: CompositorBackend> SharedBackend<C> {
    pub fn new(backend: C, memory: usize) -> Arc<Self> {
        Arc::new(Self { backend, plates: Mutex::new(PlateCache::new(memory)) })
    }

    pub fn drop_plates(&self) {
        locked(&self.plates).clear();
    }

    pub fn with_fewer_plates<T>(&self, bytes: usize, work: impl FnOnce() -> T) -> T {
        locked(&self.plates).lend(bytes);
        let done = work();
        locked(&self.plates).take_back(bytes);
        done
    }

    /// Makes the plate of a draw from its picture, and keeps it.
    fn prepare(&self, draw: &Draw, mut image: Yuva709Image) -> Result<Prepared<C>> {
        fade_cut_sides(&mut image, draw.recipe.side_fades);
        let (prepared, bytes) = match draw.recipe.cut(&image) {
            Some(cut) => {
                let (plate, bytes) = self.backend.prepare(&image, &cut)?;
                (Some((Arc::new(plate), cut.area)), bytes)
            }
            None => (None, 0),
        };
        locked(&self.plates).insert(plate_key(draw), prepared.clone(), bytes, draw.shown_once);
        Ok(prepared)
    }

    pub fn frame_drawer(self: &Arc<Self>, size: Size) -> Result<Box<dyn FrameDrawer>> {
        let queue = self.backend.queue(size)?;
        Ok(Box::new(BackendDrawer {
            shared: self.clone(),
            size,
            queue,
            readers: Default::default(),
            scenes: 0,
            pending: Default::default(),
            other: None,
        }))
    }
}

fn plate_key(draw: &Draw) -> Digest {
    Digest::of(&(&draw.content, draw.frame, &draw.recipe))
}

struct BackendDrawer<C: CompositorBackend> {
    shared: Arc<SharedBackend<C>>,
    size: Size,
    queue: C::FrameQueue,
    readers: Vec<OpenClip>,
    /// How many scenes have been submitted.
    scenes: u64,
    /// For each scene on its way, its transition.
    pending: VecDeque<Option<Transition>>,
    /// Room for the second picture of a transition.
    other: Option<Yuv709Frame>,
}

struct OpenClip {
    digest: Digest,
    reader: Reader,
    /// The number of the last scene that showed it.
    last_scene: u64,
    /// The frame that it decoded last, and the number of the scene that needed it.
    reached: u32,
    reached_in: u64,
}

impl<C: CompositorBackend> FrameDrawer for BackendDrawer<C> {
    fn submit(&mut self, scene: &Scene) -> Result<()> {
        self.scenes += 1;
        let stack = self.stack(&scene.draws)?;
        let other = scene.transition.as_ref().map(|(draws, _)| self.stack(draws)).transpose()?;
        // A decoder holds tens of megabytes.
        self.readers.retain(|clip| clip.last_scene == self.scenes);
        for stack in std::iter::once(stack).chain(other) {
            self.shared.backend.submit(&mut self.queue, stack)?;
        }
        self.pending.push_back(scene.transition.as_ref().map(|(_, transition)| *transition));
        Ok(())
    }

    fn receive(&mut self, target: &mut Yuv709Target) -> Result<()> {
        self.shared.backend.receive(&mut self.queue, target)?;
        let Some(transition) = self.pending.pop_front().flatten() else { return Ok(()) };
        let other = self.other.get_or_insert_with(|| Yuv709Frame::black(self.size));
        self.shared.backend.receive(&mut self.queue, &mut other.target())?;
        mix_in(target, other, transition);
        Ok(())
    }

    fn prepare(&mut self, draws: &[Draw]) -> Result<()> {
        self.scenes += 1;
        self.stack(draws).map(drop)
    }

    fn in_flight(&self) -> usize {
        C::IN_FLIGHT
    }
}

impl<C: CompositorBackend> BackendDrawer<C> {
    fn stack(&mut self, draws: &[Draw]) -> Result<Vec<Placed<C::Plate>>> {
        let mut plates: Vec<Prepared<C>> = vec![None; draws.len()];
        // For the index of a reader, the indices of the draws that it has to decode.
        let mut to_decode: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (index, draw) in draws.iter().enumerate() {
            for clip in self.readers.iter_mut().filter(|clip| clip.digest == draw.content.digest) {
                clip.last_scene = self.scenes;
            }
            let kept = locked(&self.shared.plates).get(plate_key(draw), draw.shown_once);
            if let Some(kept) = kept {
                plates[index] = kept;
                continue;
            }
            let image = match &*draw.content.source {
                Source::Footage(footage) => {
                    to_decode.entry(self.reader(footage, draw)?).or_default().push(index);
                    continue;
                }
                Source::Subtitle(shown, store) => self.on_frame(&store.subtitle_fonts().subtitle(shown, self.size)),
                Source::Caption(caption, store) => self.on_frame(&store.fonts.caption(caption, self.size)),
                Source::Colour(Rgb([red, green, blue])) => {
                    Yuva709Image::from_rgba(&RgbaImage::from_pixel(2, 2, Rgba([*red, *green, *blue, 255])))
                }
            };
            plates[index] = self.shared.prepare(draw, image)?;
        }
        for (index, plate) in self.decode(draws, &to_decode) {
            plates[index] = plate?;
        }

        let mut stack = Vec::with_capacity(draws.len());
        for (draw, prepared) in draws.iter().zip(plates) {
            if let Some((plate, area)) = prepared {
                stack.push(Placed::new(plate, area, draw.transform, draw.opacity));
            }
        }
        Ok(stack)
    }

    /// The plates of some draws, by their index. Clips are decoded side by side if a core is free, as in an edit.
    fn decode(&mut self, draws: &[Draw], wanted: &BTreeMap<usize, Vec<usize>>) -> Vec<(usize, Result<Prepared<C>>)> {
        let shared = &*self.shared;
        let clips = self.readers.iter_mut().enumerate();
        let busy: Vec<_> = clips.filter_map(|(reader, clip)| Some((clip, wanted.get(&reader)?))).collect();
        let plates = busy.into_par_iter().flat_map_iter(|(clip, indices)| {
            indices.iter().map(move |&index| {
                let draw = &draws[index];
                (index, clip.reader.frame(draw.frame).and_then(|image| shared.prepare(draw, image)))
            })
        });
        plates.collect()
    }

    /// The index of the reader that is nearest to a frame. A take that plays two parts in one scene gets one for each,
    /// since a single one would have to seek for every frame.
    fn reader(&mut self, footage: &Footage, draw: &Draw) -> Result<usize> {
        let digest = draw.content.digest;
        let is_free = |clip: &OpenClip| clip.reached_in != self.scenes || clip.reached == draw.frame;
        let usable = self.readers.iter().enumerate().filter(|(_, clip)| clip.digest == digest && is_free(clip));
        let nearest = usable.min_by_key(|(_, clip)| clip.reached.abs_diff(draw.frame));
        let index = nearest.map_or(self.readers.len(), |(index, _)| index);
        if index == self.readers.len() {
            let reader = footage.reader()?;
            self.readers.push(OpenClip { digest, reader, last_scene: self.scenes, reached: 0, reached_in: 0 });
        }
        let clip = &mut self.readers[index];
        clip.reached = draw.frame;
        clip.reached_in = self.scenes;
        Ok(index)
    }

    /// A sprite as a picture of the frame's size, of which only the sprite's part is held.
    fn on_frame(&self, sprite: &Sprite) -> Yuva709Image {
        let mut image = Yuva709Image::from_rgba(&sprite.image);
        image.canvas = self.size;
        image.bounds.x += sprite.x;
        image.bounds.y += sprite.y;
        image
    }
}

//! Plays scenes on a compositor: finds or prepares each plate, and mixes dissolves.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use image::{Rgba, RgbaImage};

use super::compositor::{Compositor, Placed};
use super::plates::Plates;
use super::scene::{Draw, Scene, Source, mix};
use crate::digest::Digest;
use crate::footage::Reader;
use crate::locked;
use crate::report::Result;
use crate::text::Sprite;
use crate::units::{Rgb, Size};
use crate::yuv::{Area, Yuv709Frame, Yuv709Target, Yuva709Image};

/// Draws scenes. Frames are received in the order in which they were submitted.
pub trait Easel: Send {
    fn submit(&mut self, scene: &Scene) -> Result<()>;

    fn receive(&mut self, target: &mut Yuv709Target) -> Result<()>;

    /// How many scenes it pays to submit ahead of the one that is received.
    fn in_flight(&self) -> usize;
}

/// `None` for a picture of which nothing can be seen.
type Prepared<C> = Option<(Arc<<C as Compositor>::Plate>, Area)>;

pub struct Studio<C: Compositor> {
    pub compositor: C,
    plates: Mutex<Plates<Prepared<C>>>,
}

impl<C: Compositor> Studio<C> {
    pub fn new(compositor: C, memory: usize) -> Arc<Self> {
        Arc::new(Self { compositor, plates: Mutex::new(Plates::new(memory)) })
    }

    pub fn easel(self: &Arc<Self>, size: Size) -> Result<Box<dyn Easel>> {
        let (readers, pending) = Default::default();
        let line = self.compositor.line(size)?;
        Ok(Box::new(Desk { studio: self.clone(), size, line, readers, scenes: 0, pending, other: None }))
    }
}

struct Desk<C: Compositor> {
    studio: Arc<Studio<C>>,
    size: Size,
    line: C::Line,
    /// Open clips, each with the number of the last scene that showed it.
    readers: Vec<(Digest, Reader, u64)>,
    scenes: u64,
    /// For each scene on its way, its share of a dissolve.
    pending: VecDeque<Option<u16>>,
    other: Option<Yuv709Frame>,
}

impl<C: Compositor> Easel for Desk<C> {
    fn submit(&mut self, scene: &Scene) -> Result<()> {
        self.scenes += 1;
        let stack = self.stack(&scene.draws)?;
        let other = scene.dissolve.as_ref().map(|(draws, _)| self.stack(draws)).transpose()?;
        // A decoder holds tens of megabytes.
        self.readers.retain(|(_, _, seen)| *seen == self.scenes);
        for stack in std::iter::once(stack).chain(other) {
            self.studio.compositor.submit(&mut self.line, stack)?;
        }
        self.pending.push_back(scene.dissolve.as_ref().map(|(_, share)| *share));
        Ok(())
    }

    fn receive(&mut self, target: &mut Yuv709Target) -> Result<()> {
        self.studio.compositor.receive(&mut self.line, target)?;
        let Some(share) = self.pending.pop_front().flatten() else { return Ok(()) };
        let other = self.other.get_or_insert_with(|| Yuv709Frame::black(self.size));
        self.studio.compositor.receive(&mut self.line, &mut other.target())?;
        target.each_row(|plane, y, row| {
            for (first, &second) in row.iter_mut().zip(other.planes[plane].row(y)) {
                *first = mix(*first, second, share);
            }
        });
        Ok(())
    }

    fn in_flight(&self) -> usize {
        C::IN_FLIGHT
    }
}

impl<C: Compositor> Desk<C> {
    fn stack(&mut self, draws: &[Draw]) -> Result<Vec<Placed<C::Plate>>> {
        let mut stack = Vec::with_capacity(draws.len());
        for draw in draws {
            for (_, _, seen) in self.readers.iter_mut().filter(|(digest, ..)| *digest == draw.art.digest) {
                *seen = self.scenes;
            }
            stack.extend(self.plate(draw)?.map(|(plate, area)| Placed::new(plate, area, draw.transform, draw.opacity)));
        }
        Ok(stack)
    }

    fn plate(&mut self, draw: &Draw) -> Result<Prepared<C>> {
        let key = Digest::of(&(&draw.art, draw.frame, &draw.recipe));
        if let Some(kept) = locked(&self.studio.plates).get(key) {
            return Ok(kept);
        }
        let image = self.image(draw)?;
        let (prepared, bytes) = match draw.recipe.cut(&image) {
            Some(cut) => self
                .studio
                .compositor
                .prepare(&image, &cut)
                .map(|(plate, bytes)| (Some((Arc::new(plate), cut.area)), bytes))?,
            None => (None, 0),
        };
        locked(&self.studio.plates).insert(key, prepared.clone(), bytes);
        Ok(prepared)
    }

    fn image(&mut self, draw: &Draw) -> Result<Yuva709Image> {
        match &*draw.art.source {
            Source::Footage(footage) => {
                let open = self.readers.iter().position(|(digest, ..)| *digest == draw.art.digest);
                if open.is_none() {
                    self.readers.push((draw.art.digest, footage.reader()?, self.scenes));
                }
                let index = open.unwrap_or(self.readers.len() - 1);
                self.readers[index].1.frame(draw.frame)
            }
            Source::Subtitle(words, show) => Ok(self.on_frame(&show.fonts.subtitle(words, self.size))),
            Source::Caption(caption, show) => Ok(self.on_frame(&show.fonts.caption(caption, self.size))),
            Source::Colour(Rgb([red, green, blue])) => {
                Ok(Yuva709Image::from_rgba(&RgbaImage::from_pixel(2, 2, Rgba([*red, *green, *blue, 255]))))
            }
        }
    }

    /// A sprite as a picture of the frame's size, of which only the sprite's part is held.
    fn on_frame(&self, sprite: &Sprite) -> Yuva709Image {
        let mut image = Yuva709Image::from_rgba(&sprite.image);
        (image.canvas, image.bounds.x, image.bounds.y) =
            (self.size, image.bounds.x + sprite.x, image.bounds.y + sprite.y);
        image
    }
}

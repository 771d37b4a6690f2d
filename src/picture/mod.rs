//! Layers to pixels.
//!
//! `shot_scenes` describes each frame as plain data. A compositor prepares each picture in it as a *plate* (placed, scaled,
//! mirrored, blurred, premultiplied, cropped) and blends plates into a frame. Clips loop, so plates are kept.

mod backend;
mod breathing;
mod compositor;
mod cpu;
mod frame_drawer;
mod framing;
mod gpu;
mod pinned_compositor;
mod plate_cache;
mod recipe;
mod scene;
mod shot_scenes;
mod side_fade;
#[cfg(test)]
mod tests;
mod text_content;
mod transform;
mod transition;

pub use compositor::{Backend, Compositor};
pub use frame_drawer::FrameDrawer;
pub use pinned_compositor::PinnedCompositor;
pub use shot_scenes::{Look, ShotScenes};

use crate::base::report::Result;
use crate::base::units::Frames;
use crate::base::yuv::Yuv709Frame;
use crate::episode::Episode;

/// Draws any one frame of an episode, with a drawer of `look`'s size.
pub fn draw_frame(drawer: &mut dyn FrameDrawer, episode: &Episode, look: Look, frame: Frames) -> Result<Yuv709Frame> {
    let mut picture = Yuv709Frame::black(look.size);
    drawer.submit(&ShotScenes::new(episode, look, episode.timeline.shot_at(frame))?.at(frame))?;
    drawer.receive(&mut picture.target())?;
    Ok(picture)
}

/// Prepares one plate on the CPU, and gives its size in bytes.
#[cfg(feature = "internals")]
pub fn prepare_alone(
    image: &crate::base::yuv::Yuva709Image,
    place: crate::model::timeline::Place,
    frame: crate::base::units::Size,
) -> Result<usize> {
    use backend::CompositorBackend;
    let placement = framing::by_canvas(
        place,
        Default::default(),
        false,
        image.canvas.width as f32 / image.canvas.height as f32,
        frame,
    );
    let (recipe, _) = recipe::Recipe::for_placement(placement, frame, 1.0, false);
    recipe.cut(image).map_or(Ok(0), |cut| Ok(cpu::Cpu.prepare(image, &cut)?.1))
}

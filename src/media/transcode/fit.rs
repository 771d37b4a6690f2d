//! Crops and scales the frames of a recording to one size, as RGBA.

use ffmpeg_next::format::Pixel;
use ffmpeg_next::frame::Video;
use image::RgbaImage;

use super::graph::Graph;
use crate::base::report::Result;
use crate::base::units::Size;
use crate::base::yuv::Yuva709Image;

const EXACT: &str = "accurate_rnd+full_chroma_int+full_chroma_inp+bitexact";

pub struct Fitter {
    /// The shares to take off the left, the top, the right and the bottom.
    crop: [f64; 4],
    size: Size,
    /// For the canvas size and the opacity last seen. A screen recording can change size as it goes.
    graph: Option<((Size, bool), Graph)>,
}

impl Fitter {
    pub fn new(crop: [f64; 4], size: Size) -> Self {
        Self { crop, size, graph: None }
    }

    pub fn fit(&mut self, image: &Yuva709Image) -> Result<RgbaImage> {
        let shape = (image.canvas, image.alpha.is_none());
        let graph = match self.graph.take() {
            Some((built_for, graph)) if built_for == shape => graph,
            _ => Graph::new(&[("picture", image.canvas, Pixel::YUVA420P)], &self.filters(shape))?,
        };
        self.graph.insert((shape, graph)).1.run([whole_frame(image)])
    }

    fn filters(&self, (canvas, opaque): (Size, bool)) -> String {
        let span = |side: u32, before: f64, after: f64| {
            let start = ((f64::from(side) * before) as u32).min(side - 1) & !1;
            (start, ((f64::from(side) * (1.0 - before - after)).round() as u32).clamp(1, side - start))
        };
        let [left, top, right, bottom] = self.crop;
        let (x, kept_width) = span(canvas.width, left, right);
        let (y, kept_height) = span(canvas.height, top, bottom);
        let Size { width, height } = self.size;
        let crop = format!("[picture]crop={kept_width}:{kept_height}:{x}:{y}:exact=1");
        let to_rgb = format!("in_color_matrix=bt709:in_range=tv:flags=bicubic+{EXACT},format=gbrap");
        if opaque || (kept_width, kept_height) == (width, height) {
            return format!("{crop},scale={width}:{height}:{to_rgb}");
        }
        // Premultiplied, so that hidden pixels do not run into an edge.
        format!(
            "{crop},scale=iw:ih:{to_rgb},premultiply=inplace=1,\
             scale={width}:{height}:flags=bilinear+{EXACT},format=gbrap,unpremultiply=inplace=1"
        )
    }
}

/// The image on its whole canvas.
fn whole_frame(image: &Yuva709Image) -> Video {
    let mut frame = Video::new(Pixel::YUVA420P, image.canvas.width, image.canvas.height);
    let planes = image.planes.iter().map(Some).chain([image.alpha.as_ref()]);
    for (index, (plane, (shift, blank))) in planes.zip([(0, 16), (1, 128), (1, 128), (0, 0)]).enumerate() {
        let stride = frame.stride(index);
        let stored = frame.data_mut(index);
        stored.fill(if plane.is_some() { blank } else { 255 });
        let Some(plane) = plane else { continue };
        let left = image.bounds.x as usize >> shift;
        let top = image.bounds.y as usize >> shift;
        for y in 0..plane.size.height as usize {
            stored[(top + y) * stride + left..][..plane.size.width as usize].copy_from_slice(plane.row(y));
        }
    }
    frame
}

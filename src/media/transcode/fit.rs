//! Crops and scales the frames of a recording to one size.

use ffmpeg_next::format::Pixel;
use ffmpeg_next::frame::Video;
use image::RgbaImage;

use super::graph::Graph;
use crate::base::report::Result;
use crate::base::units::Size;
use crate::base::yuv::{Area, Plane, Yuva709Image};
use crate::media::webm::copy_into;

/// Every filter that `import` uses. The key itself needs none.
pub const FILTERS: [&str; 7] = ["buffer", "buffersink", "crop", "format", "premultiply", "scale", "unpremultiply"];

const EXACT: &str = "accurate_rnd+full_chroma_int+full_chroma_inp+bitexact";

pub struct Fitter {
    /// The shares to take off the left, the top, the right and the bottom.
    crop: [f64; 4],
    size: Size,
    /// For the frames last seen. A screen recording can change size as it goes.
    graph: Option<(Shape, Graph)>,
}

#[derive(Clone, Copy, PartialEq)]
struct Shape {
    canvas: Size,
    is_opaque: bool,
}

impl Fitter {
    pub fn new(crop: [f64; 4], size: Size) -> Self {
        Self { crop, size, graph: None }
    }

    /// The planes of the result fill its canvas.
    pub fn fit(&mut self, image: Yuva709Image) -> Result<Yuva709Image> {
        let image = on_whole_canvas(image);
        if image.canvas == self.size && self.crop == [0.0; 4] {
            return Ok(image);
        }
        let shape = Shape { canvas: image.canvas, is_opaque: image.alpha.is_none() };
        let frame = to_frame(&image);
        let graph = match self.graph.take() {
            Some((built_for, graph)) if built_for == shape => graph,
            _ => Graph::new(&frame, &self.filters(shape))?,
        };
        let (_, graph) = self.graph.insert((shape, graph));
        Ok(from_frame(&graph.run(frame)?))
    }

    fn filters(&self, Shape { canvas, is_opaque }: Shape) -> String {
        let span = |side: u32, before: f64, after: f64| {
            let start = ((f64::from(side) * before) as u32).min(side - 1) & !1;
            (start, ((f64::from(side) * (1.0 - before - after)).round() as u32).clamp(1, side - start))
        };
        let [left, top, right, bottom] = self.crop;
        let (x, kept_width) = span(canvas.width, left, right);
        let (y, kept_height) = span(canvas.height, top, bottom);
        let Size { width, height } = self.size;
        let crop = format!("crop={kept_width}:{kept_height}:{x}:{y}:exact=1");
        if is_opaque {
            format!("{crop},scale={width}:{height}:flags=bicubic+{EXACT},format=yuv420p")
        } else if Size::new(kept_width, kept_height) == self.size {
            format!("{crop},format=yuva420p")
        } else {
            // Premultiplied, so that hidden pixels do not run into an edge.
            format!(
                "{crop},scale=iw:ih:in_color_matrix=bt709:in_range=tv:flags=bicubic+{EXACT},format=gbrap,\
                 premultiply=inplace=1,scale={width}:{height}:flags=bilinear+{EXACT},format=gbrap,\
                 unpremultiply=inplace=1,format=rgba"
            )
        }
    }
}

fn on_whole_canvas(image: Yuva709Image) -> Yuva709Image {
    let Yuva709Image { canvas, bounds, .. } = image;
    if bounds == Area::of(canvas) {
        return image;
    }
    let left = bounds.x as usize;
    let top = bounds.y as usize;
    let [luma, cb, cr] = &image.planes;
    let chroma = |plane: &Plane| plane.padded(canvas.halved(), left / 2, top / 2, 128);
    let alpha = image.alpha.unwrap_or_else(|| Plane::filled(bounds.size(), 255));
    Yuva709Image {
        canvas,
        bounds: Area::of(canvas),
        planes: [luma.padded(canvas, left, top, 16), chroma(cb), chroma(cr)],
        alpha: Some(alpha.padded(canvas, left, top, 0)),
    }
}

fn to_frame(image: &Yuva709Image) -> Video {
    let format = if image.alpha.is_some() { Pixel::YUVA420P } else { Pixel::YUV420P };
    let mut frame = Video::new(format, image.canvas.width, image.canvas.height);
    for (index, plane) in image.planes.iter().chain(&image.alpha).enumerate() {
        copy_into(&mut frame, index, plane);
    }
    frame
}

fn from_frame(frame: &Video) -> Yuva709Image {
    let canvas = Size::new(frame.width(), frame.height());
    let plane = |index: usize, size: Size| {
        let rows = frame.data(index).chunks(frame.stride(index)).take(size.height as usize);
        Plane { size, data: rows.map(|row| &row[..size.width as usize]).collect::<Vec<_>>().concat() }
    };
    if frame.format() == Pixel::RGBA {
        let bytes = plane(0, Size::new(4 * canvas.width, canvas.height)).data;
        let rgba = RgbaImage::from_raw(canvas.width, canvas.height, bytes).expect("there are four bytes to a pixel");
        return on_whole_canvas(Yuva709Image::from_rgba(&rgba));
    }
    Yuva709Image {
        canvas,
        bounds: Area::of(canvas),
        planes: [plane(0, canvas), plane(1, canvas.halved()), plane(2, canvas.halved())],
        alpha: (frame.format() == Pixel::YUVA420P).then(|| plane(3, canvas)),
    }
}

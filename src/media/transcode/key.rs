//! The key: a filter graph that takes a coloured screen out of a picture.
//!
//! It measures each pixel's excess of the screen's hue: for green, green less the greater of red and blue. That excess,
//! over the bare screen's at the same spot, is how much screen shows through, however the screen is lit there.

use ffmpeg_next::format::Pixel;
use image::RgbaImage;

use super::graph::{Graph, rgba_frame};
use crate::base::report::Result;
use crate::base::units::{Rgb, Size};

/// A pixel through which no more than this share of the screen shows is solid.
const SOLID: f32 = 0.06;

/// Well inside a figure, up to this share is the screen's light falling on it, not the screen showing through.
const SPILL: f32 = 0.4;

/// Which of red, green and blue are strong in a screen: one of them, or two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hue([bool; 3]);

impl Hue {
    pub const GREEN: Self = Self([false, true, false]);
    pub const BLUE: Self = Self([false, false, true]);

    /// `None` for white, black and greys.
    pub fn of(colour: Rgb) -> Option<Self> {
        let mut sorted = colour.0;
        sorted.sort_unstable();
        let [least, middle, most] = sorted;
        let strong_from = if most - middle >= middle - least { most } else { middle };
        (most - least >= 24).then(|| Self(colour.0.map(|channel| channel >= strong_from)))
    }

    /// The weaker of a colour's strong channels, and by how much it exceeds the stronger of the rest.
    #[inline]
    pub fn level_and_excess(self, [red, green, blue]: [f32; 3]) -> (f32, f32) {
        let (level, rest) = match self.0 {
            [true, false, false] => (red, green.max(blue)),
            [false, true, false] => (green, red.max(blue)),
            [false, false, _] => (blue, red.max(green)),
            [false, true, true] => (green.min(blue), red),
            [true, false, true] => (red.min(blue), green),
            [true, true, _] => (red.min(green), blue),
        };
        (level, level - rest)
    }

    /// Filters that split `[{picture}]` into `[{picture}-level]`, `[{picture}-most]` and `[{picture}-least]`:
    /// the weaker strong channel, and the greater and the lesser of the rest.
    fn parts(self, picture: &str) -> String {
        let named = |strong: bool| -> Vec<String> {
            let channels = ["r", "g", "b"].into_iter().zip(self.0).filter(|channel| channel.1 == strong);
            channels.map(|(name, _)| format!("{picture}-{name}")).collect()
        };
        let split = format!("[{picture}]extractplanes=r+g+b[{picture}-r][{picture}-g][{picture}-b];");
        match (&named(true)[..], &named(false)[..]) {
            ([strong], [a, b]) => format!(
                "{split}[{strong}]null[{picture}-level];[{a}]split[{a}1][{a}2];[{b}]split[{b}1][{b}2];\
                 [{a}1][{b}1]blend=all_mode=lighten[{picture}-most];[{a}2][{b}2]blend=all_mode=darken[{picture}-least];"
            ),
            ([a, b], [weak]) => {
                format!(
                    "{split}[{a}][{b}]blend=all_mode=darken[{picture}-level];\
                     [{weak}]split[{picture}-most][{picture}-least];"
                )
            }
            _ => unreachable!("a hue has one or two strong channels"),
        }
    }

    /// A chain that reads `[{picture}]` and gives its excess.
    fn excess(self, picture: &str) -> String {
        let parts = self.parts(picture);
        format!("{parts}[{picture}-least]nullsink;[{picture}-level][{picture}-most]blend=all_mode=subtract")
    }
}

pub struct Keyer(Graph);

impl Keyer {
    /// Keys pictures of `size` against plates of `plate`. Whatever is within `tolerance`, a share, of the bare screen
    /// becomes clear.
    pub fn for_screen(hue: Hue, size: Size, plate: Size, tolerance: f32) -> Result<Self> {
        let Size { width, height } = size;
        let radius = |share: f32| ((width.max(height) as f32 * share) as u32).clamp(1, width.min(height).div_ceil(4));
        let inset = radius(0.004);
        let rim = radius(0.008);
        let clear = 255.0 * (1.0 - tolerance);
        let solid = 255.0 * SOLID;
        let spill = 255.0 * SPILL;
        let denoise = 1.0 + 20.0 * tolerance;
        let as_rgb = "mergeplanes=format=gbrp";
        let [red, green, blue] = hue.0.map(u8::from);
        let picture_excess = hue.excess("picture1");
        let screen_excess = hue.excess("screen1");
        let unmixed_parts = hue.parts("unmixed1");

        let inputs = format!(
            "[picture]format=gbrap,split[p1][p2];[p1]extractplanes=a[given];[p2]format=gbrp,split[picture1][picture2];\
             [plate]scale={width}:{height}:flags=bilinear+full_chroma_int+full_chroma_inp,format=gbrap,split[s1][s2];\
             [s1]extractplanes=a[reach];[s2]format=gbrp,split[screen1][screen2];"
        );
        let showing = format!(
            "{picture_excess},hqdn3d=luma_spatial={denoise}:luma_tmp={denoise}[seen];{screen_excess}[bare];\
             [seen][bare]blend=all_mode=divide,split=3[showing1][showing2][showing3];"
        );
        let matte = format!(
            "[showing1]lut=c0='255*clip(({clear}-val)/({clear}-{solid}),0,1)'[edges];\
             [showing2]lut=c0='255*lt(val,{spill})',avgblur={inset},\
             lut=c0='clip((val-223)*8,0,255)',split[core1][core2];\
             [edges][core1]blend=all_mode=lighten[figure];[figure][reach]blend=all_mode=multiply[keyed];\
             [keyed][given]blend=all_mode=multiply,split[matte1][matte2];"
        );
        // Taking the screen's share back out of each pixel leaves hair in its own colour.
        let unmixed = format!(
            "[showing3][core2]blend=all_mode=subtract,lut=c0='min(val,215)',{as_rgb},split[share1][share2];\
             [screen2][share1]blend=all_mode=multiply[mixed-in];[share2]negate[rest];\
             [picture2][mixed-in]blend=all_mode=subtract[own];\
             [own][rest]blend=all_mode=divide,split[unmixed1][unmixed2];"
        );
        // Near the outline the limit is stricter, because spill there turns skin sallow long before it turns it green.
        let despilled = format!(
            "{unmixed_parts}[unmixed1-most]split[most1][most2];\
             [most1][unmixed1-least]blend=all_mode=normal:all_opacity=0.8[strict];\
             [matte1]negate,avgblur={rim},lut=c0='min(val*4,255)'[rim];[most2][strict][rim]maskedmerge[limit];\
             [unmixed1-level][limit]blend=all_mode=subtract,{as_rgb},\
             lutrgb=r=val*{red}:g=val*{green}:b=val*{blue}[spilt];\
             [unmixed2][spilt]blend=all_mode=subtract,format=gbrap[colour];[colour][matte2]alphamerge"
        );
        let sources = [("picture", size, Pixel::RGBA), ("plate", plate, Pixel::RGBA)];
        Graph::new(&sources, &[inputs, showing, matte, unmixed, despilled].concat()).map(Self)
    }

    /// Keys by distance from a white, black or grey backdrop, which has no hue to measure.
    pub fn for_grey(Rgb([red, green, blue]): Rgb, size: Size, tolerance: f32) -> Result<Self> {
        let filters = format!(
            "[picture]split[p1][p2];[p1]alphaextract[given];\
             [p2]colorkey=0x{red:02x}{green:02x}{blue:02x}:{}:0.08,split[colour][k];[k]alphaextract[keyed];\
             [keyed][given]blend=all_mode=multiply[matte];[colour][matte]alphamerge",
            tolerance.max(0.01),
        );
        Graph::new(&[("picture", size, Pixel::RGBA)], &filters).map(Self)
    }

    /// A `plate` is a small picture of the bare screen. Its alpha is zero where no figure is near.
    pub fn key(&mut self, picture: &RgbaImage, plate: Option<&RgbaImage>) -> Result<RgbaImage> {
        self.0.run([picture].into_iter().chain(plate).map(rgba_frame))
    }
}

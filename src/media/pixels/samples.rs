//! Reads the rows of a decoded frame, whatever its pixel format.

use ffmpeg_next::ffi;
use ffmpeg_next::format::Pixel;
use ffmpeg_next::frame::Video;

use crate::base::units::Size;

/// What the first three components of a frame are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    Yuv,
    Grey,
    Rgb,
}

/// One row at full width: three components, then alpha.
pub type Row = [Vec<f32>; 4];

pub struct Samples<'a> {
    frame: &'a Video,
    format: &'static ffi::AVPixFmtDescriptor,
}

impl<'a> Samples<'a> {
    /// `None` for formats that are not whole numbers of up to 16 bits for each pixel.
    pub fn of(frame: &'a Video) -> Option<Self> {
        // SAFETY: descriptors are static.
        let format = unsafe { frame.format().descriptor()?.as_ptr().as_ref()? };
        let samples = Self { frame, format };
        let exotic = ffi::AV_PIX_FMT_FLAG_FLOAT
            | ffi::AV_PIX_FMT_FLAG_BAYER
            | ffi::AV_PIX_FMT_FLAG_BITSTREAM
            | ffi::AV_PIX_FMT_FLAG_HWACCEL;
        (!samples.is(exotic) && samples.size().area() > 0 && format.comp[0].depth <= 16).then_some(samples)
    }

    fn is(&self, flags: i32) -> bool {
        self.format.flags & flags as u64 != 0
    }

    pub fn size(&self) -> Size {
        Size::new(self.frame.width(), self.frame.height())
    }

    pub fn model(&self) -> Model {
        match self.format.nb_components {
            _ if self.is(ffi::AV_PIX_FMT_FLAG_RGB | ffi::AV_PIX_FMT_FLAG_PAL) => Model::Rgb,
            ..3 => Model::Grey,
            _ => Model::Yuv,
        }
    }

    pub fn has_alpha(&self) -> bool {
        self.is(ffi::AV_PIX_FMT_FLAG_ALPHA)
    }

    /// The bits of each channel of a [`Row`].
    pub fn depths(&self) -> [i32; 4] {
        [0, 1, 2, 3].map(|channel| self.component(channel).map_or(8, |component| self.format.comp[component].depth))
    }

    /// Which of the frame's components feeds a channel of a [`Row`].
    fn component(&self, channel: usize) -> Option<usize> {
        let count = usize::from(self.format.nb_components);
        match channel {
            3 => self.has_alpha().then_some(count - 1),
            _ => (channel == 0 || count >= 3).then_some(channel),
        }
    }

    /// The planes and their strides, if the frame is progressive 8-bit 4:2:0 and so can be copied as it is.
    pub fn planes_420(&self) -> Option<Vec<(&'a [u8], usize)>> {
        let frame = self.frame;
        let plain = matches!(frame.format(), Pixel::YUV420P | Pixel::YUVA420P) && !frame.is_interlaced();
        // A bottom-up frame has a negative stride.
        let planes = 0..usize::from(self.format.nb_components);
        (plain && planes.clone().all(|plane| frame.stride(plane) as isize > 0))
            .then(|| planes.map(|plane| (frame.data(plane), frame.stride(plane))).collect())
    }

    /// Fills the channels that the frame has, and leaves the others alone. `spare` is working space.
    pub fn read(&self, y: usize, row: &mut Row, spare: &mut [Vec<u16>; 2]) {
        if self.is(ffi::AV_PIX_FMT_FLAG_PAL) {
            self.read_stored(0, y, self.frame.width() as usize, &mut spare[0]);
            // SAFETY: the second plane of a paletted frame is 256 words of ARGB.
            let palette = unsafe { (*self.frame.as_ptr()).data[1].cast::<[u32; 256]>().read_unaligned() };
            for (channel, shift) in row.iter_mut().zip([16, 8, 0, 24]) {
                for (value, &entry) in channel.iter_mut().zip(&spare[0]) {
                    *value = f32::from((palette[usize::from(entry as u8)] >> shift) as u8);
                }
            }
            return;
        }
        for (channel, values) in row.iter_mut().enumerate() {
            let Some(component) = self.component(channel) else { continue };
            let (across, down) = match channel {
                1 | 2 => (self.format.log2_chroma_w, self.format.log2_chroma_h),
                _ => (0, 0),
            };
            let Size { width, height } = self.size();
            let width = width.div_ceil(1 << across) as usize;
            let height = height.div_ceil(1 << down) as usize;
            self.read_progressive(component, y >> down, (width, height), spare);
            if across == 0 {
                values.iter_mut().zip(&spare[0]).for_each(|(value, &stored)| *value = f32::from(stored));
            } else {
                values.chunks_mut(1 << across).zip(&spare[0]).for_each(|(run, &stored)| run.fill(f32::from(stored)));
            }
        }
    }

    /// Of an interlaced frame, keeps the earlier field and fills in the other from it, so that motion has no combing.
    fn read_progressive(&self, component: usize, y: usize, (width, height): (usize, usize), rows: &mut [Vec<u16>; 2]) {
        let [above, below] = rows;
        if !self.frame.is_interlaced() || y.is_multiple_of(2) == self.frame.is_top_first() || height < 2 {
            return self.read_stored(component, y, width, above);
        }
        self.read_stored(component, if y == 0 { 1 } else { y - 1 }, width, above);
        self.read_stored(component, if y + 1 == height { y - 1 } else { y + 1 }, width, below);
        above.iter_mut().zip(below).for_each(|(above, below)| *above = above.midpoint(*below));
    }

    fn read_stored(&self, component: usize, y: usize, width: usize, values: &mut Vec<u16>) {
        values.resize(width, 0);
        // SAFETY: `y` and `width` lie within the component's plane, and `values` holds `width` words.
        unsafe {
            let frame = &*self.frame.as_ptr();
            let mut planes = [0, 1, 2, 3].map(|plane| frame.data[plane].cast_const());
            let planes = planes.as_mut_ptr();
            let strides = frame.linesize.as_ptr();
            let y = y as i32;
            let component = component as i32;
            let width = width as i32;
            ffi::av_read_image_line(values.as_mut_ptr(), planes, strides, self.format, 0, y, component, width, 0);
        }
    }
}

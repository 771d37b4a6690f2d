//! The frames that an H.264 encoder reads: planar for most, NV12 for some hardware, and on the device for VA-API.

use std::{ptr, slice};

use ffmpeg_next::format::Pixel;
use ffmpeg_next::{Codec, Error, encoder, ffi, frame};

use super::packet::encoding_failed;
use crate::base::report::Result;
use crate::base::units::Size;
use crate::base::yuv::Yuv709Target;

/// A frame to draw on, which most encoders read as it is.
pub struct Picture(frame::Video);

/// Turns a picture into the frame that one encoder reads.
pub struct Surface {
    interleaved: Option<frame::Video>,
    /// The encoder's pool of device frames, which the encoder owns, and the frame last taken from it.
    device: Option<(*mut ffi::AVBufferRef, frame::Video)>,
}

fn checked(status: i32) -> Result<(), Error> {
    if status < 0 { Err(Error::from(status)) } else { Ok(()) }
}

/// `None` for an encoder that takes only frames that a surface cannot make, such as Vulkan's.
pub fn format_for(codec: Codec) -> Option<Pixel> {
    let Some(offered) = codec.video().ok()?.formats() else { return Some(Pixel::YUV420P) };
    let offered: Vec<Pixel> = offered.collect();
    [Pixel::YUV420P, Pixel::NV12, Pixel::VAAPI].into_iter().find(|format| offered.contains(format))
}

impl Picture {
    /// Its pixels are not set.
    pub fn new(size: Size) -> Self {
        Self(frame::Video::new(Pixel::YUV420P, size.width, size.height))
    }

    pub fn size(&self) -> Size {
        Size::new(self.0.width(), self.0.height())
    }

    pub fn luma_row(&self, y: usize) -> &[u8] {
        &self.0.data(0)[y * self.0.stride(0)..][..self.0.width() as usize]
    }

    pub fn target(&mut self) -> Result<Yuv709Target<'_>> {
        let size = self.size();
        let frame = &mut self.0;
        // SAFETY: once writable, the frame's three planes are its own, apart, and `stride` times their height long.
        unsafe {
            checked(ffi::av_frame_make_writable(frame.as_mut_ptr())).map_err(encoding_failed)?;
            let planes = [0, 1, 2].map(|plane| {
                let stride = frame.stride(plane);
                let rows = frame.plane_height(plane) as usize;
                (slice::from_raw_parts_mut((*frame.as_mut_ptr()).data[plane], stride * rows), stride)
            });
            Ok(Yuv709Target { size, planes })
        }
    }
}

impl Surface {
    /// Sets the pixel format of an encoder that is about to be opened. The surface must not outlive the encoder.
    pub fn attach(codec: Codec, context: &mut encoder::video::Video, size: Size) -> Result<Self, Error> {
        let format = format_for(codec).ok_or(Error::EncoderNotFound)?;
        context.set_format(format);
        let pool = (format == Pixel::VAAPI).then(|| vaapi_pool(context, size)).transpose()?;
        let interleaved = (format != Pixel::YUV420P).then(|| frame::Video::new(Pixel::NV12, size.width, size.height));
        Ok(Self { interleaved, device: pool.map(|pool| (pool, frame::Video::empty())) })
    }

    pub fn converted<'a>(&'a mut self, picture: &'a mut Picture) -> Result<&'a mut frame::Video, Error> {
        let Some(interleaved) = &mut self.interleaved else { return Ok(&mut picture.0) };
        // SAFETY: the frame is allocated.
        checked(unsafe { ffi::av_frame_make_writable(interleaved.as_mut_ptr()) })?;
        interleave(&picture.0, interleaved);
        let Some((pool, uploaded)) = &mut self.device else { return Ok(interleaved) };
        *uploaded = frame::Video::empty();
        // SAFETY: the pool lives as long as its encoder, and was made for NV12 frames of this size.
        unsafe {
            checked(ffi::av_hwframe_get_buffer(*pool, uploaded.as_mut_ptr(), 0))?;
            checked(ffi::av_hwframe_transfer_data(uploaded.as_mut_ptr(), interleaved.as_ptr(), 0))?;
        }
        Ok(uploaded)
    }
}

fn interleave(planar: &frame::Video, nv12: &mut frame::Video) {
    let rows = |plane| planar.data(plane).chunks(planar.stride(plane));
    let width = planar.width() as usize;
    let strides = [nv12.stride(0), nv12.stride(1)];
    for (to, from) in nv12.data_mut(0).chunks_mut(strides[0]).zip(rows(0)) {
        to[..width].copy_from_slice(&from[..width]);
    }
    for (to, (blue, red)) in nv12.data_mut(1).chunks_mut(strides[1]).zip(rows(1).zip(rows(2))) {
        for (pair, (&blue, &red)) in to[..width].as_chunks_mut().0.iter_mut().zip(blue.iter().zip(red)) {
            *pair = [blue, red];
        }
    }
}

/// Opens the default VA-API device and gives the encoder a pool of its frames.
fn vaapi_pool(context: &mut encoder::video::Video, size: Size) -> Result<*mut ffi::AVBufferRef, Error> {
    // SAFETY: the pool takes its own reference to the device, and the encoder's context frees the pool.
    unsafe {
        let mut device = ptr::null_mut();
        let kind = ffi::AVHWDeviceType::AV_HWDEVICE_TYPE_VAAPI;
        checked(ffi::av_hwdevice_ctx_create(&mut device, kind, ptr::null(), ptr::null_mut(), 0))?;
        let pool = ffi::av_hwframe_ctx_alloc(device);
        ffi::av_buffer_unref(&mut device);
        let frames = &mut *pool.as_ref().ok_or(Error::Unknown)?.data.cast::<ffi::AVHWFramesContext>();
        (*context.as_mut_ptr()).hw_frames_ctx = pool;
        frames.format = Pixel::VAAPI.into();
        frames.sw_format = Pixel::NV12.into();
        frames.width = size.width as i32;
        frames.height = size.height as i32;
        frames.initial_pool_size = 20;
        checked(ffi::av_hwframe_ctx_init(pool)).map(|()| pool)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nv12_has_the_same_luma_and_alternates_blue_and_red() {
        let mut planar = frame::Video::new(Pixel::YUV420P, 4, 4);
        let mut nv12 = frame::Video::new(Pixel::NV12, 4, 4);
        [(0, 50), (1, 60), (2, 70)].into_iter().for_each(|(plane, value)| planar.data_mut(plane).fill(value));
        interleave(&planar, &mut nv12);
        assert_eq!(nv12.data(0)[3 * nv12.stride(0)..][..4], [50; 4]);
        assert_eq!(nv12.data(1)[nv12.stride(1)..][..4], [60, 70, 60, 70]);
    }
}

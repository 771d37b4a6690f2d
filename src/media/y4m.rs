//! YUV4MPEG2: frames as they are, with a line of text before them all and one before each.

use crate::base::units::{Fps, Size};
use crate::base::yuv::Yuv709Frame;

/// The format has no field for BT.709.
pub fn header(size: Size, fps: Fps) -> Vec<u8> {
    let rate = format!("{}:{}", fps.numerator(), fps.denominator());
    format!("YUV4MPEG2 W{} H{} F{rate} Ip A1:1 C420jpeg XCOLORRANGE=LIMITED\n", size.width, size.height).into()
}

pub fn frame(picture: &Yuv709Frame) -> Vec<u8> {
    let [luma, blue, red] = picture.planes.each_ref().map(|plane| &plane.data[..]);
    [b"FRAME\n", luma, blue, red].concat()
}

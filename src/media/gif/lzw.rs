//! GIF's LZW compression, for pixels that may each take one of several colours.
//!
//! A run of pixels costs one code if the table has it. So a pixel takes the colour that carries its run on, where it can.

/// Codes are at most 12 bits long.
const MOST_CODES: usize = 1 << 12;

/// Gives each pixel its colour, in order. Colours are indices into a palette.
pub trait Pixels {
    fn count(&self) -> usize;

    /// Gives the pixel the best of these colours, if any will do.
    fn take_one_of(&mut self, pixel: usize, colours: impl Iterator<Item = u8>) -> Option<u8>;

    /// Gives the pixel the colour that suits it best.
    fn take_best(&mut self, pixel: usize) -> u8;
}

/// A colour that has followed a run, and the code of the longer run.
#[derive(Clone, Copy)]
struct Extension {
    colour: u8,
    code: u16,
}

/// `depth` is the bits in a colour, from 2 to 8. There is at least one pixel.
pub fn compress(pixels: &mut impl Pixels, depth: u32) -> Vec<u8> {
    let clear: u16 = 1 << depth;
    let end = clear + 1;
    let mut extensions: Vec<Vec<Extension>> = vec![Vec::new(); MOST_CODES];
    let mut last_code = end;
    let mut bits = Bits::default();
    bits.push(clear, last_code);

    let mut run = u16::from(pixels.take_best(0));
    for pixel in 1..pixels.count() {
        let known = &mut extensions[usize::from(run)];
        let taken = pixels.take_one_of(pixel, known.iter().map(|extension| extension.colour));
        if let Some(extension) = known.iter().find(|extension| Some(extension.colour) == taken) {
            run = extension.code;
            continue;
        }
        bits.push(run, last_code);
        let colour = pixels.take_best(pixel);
        if usize::from(last_code) + 1 < MOST_CODES {
            last_code += 1;
            known.push(Extension { colour, code: last_code });
        } else {
            bits.push(clear, last_code);
            extensions.iter_mut().for_each(Vec::clear);
            last_code = end;
        }
        run = colour.into();
    }
    bits.push(run, last_code);
    // A decoder cannot know that the last run was the last, and makes room for another code.
    bits.push(end, (last_code + 1).min(MOST_CODES as u16 - 1));
    bits.finish()
}

/// Codes, packed from the lowest bit up.
#[derive(Default)]
struct Bits {
    bytes: Vec<u8>,
    waiting: u32,
    count: u32,
}

impl Bits {
    /// A code takes as many bits as the highest that the table has.
    fn push(&mut self, code: u16, highest: u16) {
        self.waiting |= u32::from(code) << self.count;
        self.count += highest.ilog2() + 1;
        while self.count >= 8 {
            self.bytes.push(self.waiting as u8);
            self.waiting >>= 8;
            self.count -= 8;
        }
    }

    fn finish(mut self) -> Vec<u8> {
        if self.count > 0 {
            self.bytes.push(self.waiting as u8);
        }
        self.bytes
    }
}

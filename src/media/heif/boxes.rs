//! The boxes and big-endian fields that a HEIF file is made of. Reading past an end gives `None`.

pub type Name = [u8; 4];

/// The bytes of a box that are still to be read.
#[derive(Clone, Copy, Default)]
pub struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    pub fn bytes(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    pub fn name(&mut self) -> Option<Name> {
        self.bytes(4)?.try_into().ok()
    }

    /// A number of up to eight bytes. One of no bytes is 0.
    pub fn number(&mut self, bytes: usize) -> Option<u64> {
        (bytes <= 8).then_some(self.bytes(bytes)?.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte)))
    }

    /// Reads the version and the flags with which many boxes start, and gives the version.
    pub fn version(&mut self) -> Option<u8> {
        Some(self.bytes(4)?[0])
    }

    /// A box's name and the length of its contents, where `left` bytes remain from the start of its header.
    pub fn header(&mut self, left: u64) -> Option<(Name, u64)> {
        let size = self.number(4)?;
        let name = self.name()?;
        let length = match size {
            0 => left.checked_sub(8),
            1 => self.number(8)?.checked_sub(16),
            _ => size.checked_sub(8),
        };
        Some((name, length?))
    }

    /// All the rest, as boxes.
    pub fn boxes(mut self) -> Option<Vec<(Name, Self)>> {
        let mut boxes = Vec::new();
        while self.0.len() >= 8 {
            let (name, length) = self.header(self.0.len() as u64)?;
            boxes.push((name, Self(self.bytes(length.try_into().ok()?)?)));
        }
        Some(boxes)
    }
}

/// The contents of the first box of that name.
pub fn named<'a>(boxes: &[(Name, Fields<'a>)], name: &Name) -> Option<Fields<'a>> {
    boxes.iter().find(|(own, _)| own == name).map(|&(_, contents)| contents)
}

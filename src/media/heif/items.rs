//! The table of a HEIF file's items (ISO/IEC 23008-12): what each is, where its bytes lie, and which belong together.

use std::collections::BTreeMap;
use std::ops::Range;

use super::boxes::{Fields, Name, named};

/// The most pieces that all of a file's items may lie in. A 200-megapixel photo has about 800.
const MOST_EXTENTS: u64 = 100_000;

/// What an auxiliary picture is called if it is alpha, and not a depth map or a portrait matte.
const ALPHA_NAMES: [&[u8]; 2] = [b"urn:mpeg:mpegB:cicp:systems:auxiliary:alpha", b"urn:mpeg:hevc:2015:auxid:1"];

#[derive(Default)]
pub struct Item<'a> {
    /// `hvc1` and `av01` are coded pictures, and `grid` lays others side by side.
    pub kind: Name,
    pub properties: Vec<(Name, Fields<'a>)>,
    /// Whether `extents` count in [`Items::inline_data`], and not in the file.
    pub is_inline: bool,
    /// An empty one runs to the end.
    pub extents: Vec<Range<u64>>,
    /// The items that it is made of, in reading order.
    pub tiles: Vec<u64>,
    /// The item that holds its alpha.
    pub alpha: Option<u64>,
    pub is_premultiplied: bool,
}

impl<'a> Item<'a> {
    pub fn property(&self, name: &Name) -> Option<Fields<'a>> {
        named(&self.properties, name)
    }

    /// The contents of its colour property of one kind. It may have both a profile and `nclx` codes.
    pub fn colour(&self, kind: &Name) -> Option<Fields<'a>> {
        let mut colours = self.properties.iter().filter(|(name, _)| name == b"colr");
        colours.find_map(|(_, contents)| contents.0.strip_prefix(kind)).map(Fields)
    }

    fn is_alpha(&self) -> bool {
        let text = self.property(b"auxC").and_then(|contents| contents.0.get(4..)).unwrap_or_default();
        text.split(|&byte| byte == 0).next().is_some_and(|name| ALPHA_NAMES.contains(&name))
    }
}

pub struct Items<'a> {
    by_id: BTreeMap<u64, Item<'a>>,
    /// The picture to show, as opposed to its thumbnail.
    pub primary: u64,
    pub inline_data: &'a [u8],
}

/// The bytes of an item's number, which later versions of a box widen.
fn id_size(is_wide: bool) -> usize {
    if is_wide { 4 } else { 2 }
}

impl<'a> Items<'a> {
    /// Reads the contents of the `meta` box.
    pub fn parse(mut meta: Fields<'a>) -> Option<Self> {
        meta.version()?;
        let boxes = meta.boxes()?;
        let mut primary = named(&boxes, b"pitm")?;
        let version = primary.version()?;
        let mut items = Self {
            by_id: BTreeMap::new(),
            primary: primary.number(id_size(version > 0))?,
            inline_data: named(&boxes, b"idat").unwrap_or_default().0,
        };
        items.read_kinds(named(&boxes, b"iinf")?)?;
        items.read_locations(named(&boxes, b"iloc")?)?;
        let properties = named(&boxes, b"iprp")?.boxes()?;
        let list = named(&properties, b"ipco")?.boxes()?;
        for (_, associations) in properties.iter().filter(|(name, _)| name == b"ipma") {
            items.read_properties(*associations, &list)?;
        }
        if let Some(references) = named(&boxes, b"iref") {
            items.read_references(references)?;
        }
        Some(items)
    }

    pub fn get(&self, id: u64) -> Option<&Item<'a>> {
        self.by_id.get(&id)
    }

    fn read_kinds(&mut self, mut fields: Fields) -> Option<()> {
        let version = fields.version()?;
        let _count = fields.number(id_size(version > 0))?;
        for (_, mut entry) in fields.boxes()? {
            // Entries before version 2 have no kind, and are never pictures.
            let version @ 2.. = entry.version()? else { continue };
            let id = entry.number(id_size(version > 2))?;
            let _protection = entry.number(2)?;
            self.by_id.insert(id, Item { kind: entry.name()?, ..Item::default() });
        }
        Some(())
    }

    fn read_locations(&mut self, mut fields: Fields) -> Option<()> {
        let version = fields.version()?;
        let sizes = fields.number(2)? as usize;
        let offset_size = sizes >> 12;
        let length_size = sizes >> 8 & 15;
        let base_size = sizes >> 4 & 15;
        let index_size = if version > 0 { sizes & 15 } else { 0 };
        let mut extents_left = MOST_EXTENTS;
        for _ in 0..fields.number(id_size(version > 1))? {
            let id = fields.number(id_size(version > 1))?;
            let method = if version > 0 { fields.number(2)? & 15 } else { 0 };
            let other_file = fields.number(2)?;
            let base = fields.number(base_size)?;
            let count = fields.number(2)?;
            extents_left = extents_left.checked_sub(count)?;
            let mut extents = Vec::new();
            for _ in 0..count {
                fields.number(index_size)?;
                let start = base.checked_add(fields.number(offset_size)?)?;
                extents.push(start..start.checked_add(fields.number(length_size)?)?);
            }
            // An item that lies in another file or another item is left with no bytes.
            if let Some(item) = self.by_id.get_mut(&id).filter(|_| other_file == 0 && method <= 1) {
                item.is_inline = method == 1;
                item.extents = extents;
            }
        }
        Some(())
    }

    fn read_properties(&mut self, mut fields: Fields, list: &[(Name, Fields<'a>)]) -> Option<()> {
        let version = fields.number(1)?;
        let index_size = if fields.number(3)? & 1 == 1 { 2 } else { 1 };
        for _ in 0..fields.number(4)? {
            let id = fields.number(id_size(version > 0))?;
            for _ in 0..fields.number(1)? {
                // The top bit marks a property as essential. The rest counts from 1, and 0 is none.
                let index = fields.number(index_size)? as usize & ((1 << (8 * index_size - 1)) - 1);
                if let Some(item) = self.by_id.get_mut(&id).filter(|_| index > 0) {
                    item.properties.push(*list.get(index - 1)?);
                }
            }
        }
        Some(())
    }

    fn read_references(&mut self, mut fields: Fields) -> Option<()> {
        let id_size = id_size(fields.version()? > 0);
        for (name, mut reference) in fields.boxes()? {
            let from = reference.number(id_size)?;
            let count = reference.number(2)?;
            let to: Vec<u64> = (0..count).map(|_| reference.number(id_size)).collect::<Option<_>>()?;
            let Some(item) = self.by_id.get_mut(&from) else { continue };
            match &name {
                b"dimg" => item.tiles = to,
                b"prem" => item.is_premultiplied = true,
                b"auxl" if item.is_alpha() => {
                    for id in to {
                        self.by_id.entry(id).and_modify(|picture| picture.alpha = Some(from));
                    }
                }
                _ => {}
            }
        }
        Some(())
    }
}

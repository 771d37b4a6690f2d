//! An asset folder in use: its catalog, and each file opened, hashed and measured at most once.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::SystemTime;

use crate::assets::catalog::{self, Catalog};
use crate::assets::footage::Footage;
use crate::assets::show::ShowSettings;
use crate::assets::silhouette::Silhouette;
use crate::base::digest::Digest;
use crate::base::locked;
use crate::base::report::{Error, Report, Result};
use crate::model::asset::Asset;
use crate::model::facts::{ClipFacts, Facts, Recording, TakeFacts};
use crate::sound::SoundStore;
use crate::text::Fonts;

/// Episodes may share one. It does not notice a file that changes, so open another after that.
pub struct AssetStore {
    pub catalog: Catalog,
    pub sounds: SoundStore,
    pub show: ShowSettings,
    pub fonts: Fonts,
    /// With the show's font for subtitles, if it names one.
    own_subtitle_fonts: Option<Fonts>,
    pub font_files: Vec<PathBuf>,
    files: Mutex<HashMap<Asset, Arc<File>>>,
}

struct File {
    /// From before the first read.
    stamp: Option<Vec<Stamp>>,
    footage: OnceLock<Result<Arc<Footage>>>,
    digest: OnceLock<Result<Digest>>,
    silhouette: OnceLock<Option<Arc<Silhouette>>>,
}

/// Tells that a file has been written to. It never stands in for the file's content.
#[derive(PartialEq)]
struct Stamp {
    bytes: u64,
    modified: Option<SystemTime>,
    /// When its entry last changed, in seconds and nanoseconds. Unlike `modified`, this cannot be set back.
    changed: (i64, i64),
}

impl Stamp {
    /// One for each of the files that the asset at `path` is made of.
    fn of(path: &Path) -> Option<Vec<Self>> {
        catalog::files_of(path).iter().map(|file| Self::of_file(file)).collect()
    }

    fn of_file(path: &Path) -> Option<Self> {
        let facts = fs::metadata(path).ok()?;
        #[cfg(unix)]
        let changed =
            (std::os::unix::fs::MetadataExt::ctime(&facts), std::os::unix::fs::MetadataExt::ctime_nsec(&facts));
        #[cfg(not(unix))]
        let changed = (0, 0);
        Some(Self { bytes: facts.len(), modified: facts.modified().ok(), changed })
    }
}

impl AssetStore {
    /// With no folder, the store has only what can be drawn. `fonts` come before the folder's own.
    pub fn open(root: Option<&Path>, fonts: &[PathBuf], sound_memory: usize, report: &mut Report) -> Result<Self> {
        let catalog = root.map_or_else(|| Ok(Catalog::default()), |root| Catalog::scan(root, report))?;
        let show = ShowSettings::of(&catalog)?;
        let font_files = [fonts, &show.font, &catalog.fonts].concat();
        let own_subtitle_fonts = (!show.font.is_empty()).then(|| Fonts::new(&font_files)).transpose()?;
        let fonts = Fonts::new(&[fonts, &catalog.fonts].concat())?;
        Ok(Self {
            sounds: SoundStore::new(&catalog.root, sound_memory, super::puppet::voice),
            catalog,
            show,
            fonts,
            own_subtitle_fonts,
            font_files,
            files: Mutex::default(),
        })
    }

    pub fn subtitle_fonts(&self) -> &Fonts {
        self.own_subtitle_fonts.as_ref().unwrap_or(&self.fonts)
    }

    /// `None` for a drawing.
    pub fn path(&self, asset: &Asset) -> Option<PathBuf> {
        asset.drawing().is_none().then(|| self.catalog.root.join(asset.as_str()))
    }

    fn file(&self, asset: &Asset) -> Arc<File> {
        let stamp = || self.path(asset).and_then(|path| Stamp::of(&path));
        let new = || {
            Arc::new(File {
                stamp: stamp(),
                footage: OnceLock::new(),
                digest: OnceLock::new(),
                silhouette: OnceLock::new(),
            })
        };
        locked(&self.files).entry(asset.clone()).or_insert_with(new).clone()
    }

    pub fn footage(&self, asset: &Asset) -> Result<Arc<Footage>> {
        self.file(asset).footage.get_or_init(|| Footage::open(&self.catalog.root, asset).map(Arc::new)).clone()
    }

    pub fn digest(&self, asset: &Asset) -> Result<Digest> {
        let digest = || self.path(asset).map_or_else(|| Ok(Digest::of(asset)), |path| catalog::digest_of(&path));
        self.file(asset).digest.get_or_init(digest).clone()
    }

    /// `None` if the file is opaque or empty, or cannot be read.
    pub fn silhouette(&self, asset: &Asset) -> Option<Arc<Silhouette>> {
        let measure = || Silhouette::of_footage(&*self.footage(asset).ok()?).map(Arc::new);
        self.file(asset).silhouette.get_or_init(measure).clone()
    }

    /// Saves measuring a file whose content has been measured before.
    pub fn remember_silhouette(&self, asset: &Asset, silhouette: Silhouette) {
        self.file(asset).silhouette.get_or_init(|| Some(Arc::new(silhouette)));
    }

    /// Work that was made from a file saved meanwhile must not be filed under the file's old digest.
    pub fn confirm_unchanged<'a>(&self, assets: impl IntoIterator<Item = &'a Asset>) -> Result<()> {
        for asset in assets {
            if self.path(asset).is_some_and(|path| Stamp::of(&path) != self.file(asset).stamp) {
                return Err(Error::new(format!("`{asset}` changed during the render")).help("render again"));
            }
        }
        Ok(())
    }
}

impl Facts for AssetStore {
    fn recording(&self, asset: &Asset) -> Result<Arc<Recording>> {
        self.file(asset);
        self.sounds.analyse(asset)
    }

    fn take(&self, asset: &Asset) -> Result<Option<TakeFacts>> {
        self.footage(asset)?.take_facts(asset, &self.sounds)
    }

    fn clip(&self, asset: &Asset) -> Result<ClipFacts> {
        self.footage(asset).map(|footage| ClipFacts { duration: footage.duration(), has_sound: footage.has_sound() })
    }
}

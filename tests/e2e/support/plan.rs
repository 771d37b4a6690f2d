//! `timeline --json`, read as an outside program would: only the fields of the contract.

use serde::Deserialize;

#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Plan {
    pub format: u32,
    pub seed: u64,
    pub fps: String,
    pub frames: usize,
    pub shots: Vec<Shot>,
    pub subtitles: Vec<Subtitle>,
    pub sounds: Vec<Sound>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Shot {
    pub start: usize,
    pub end: usize,
    pub line: usize,
    pub kind: String,
    pub location: Option<String>,
    pub layers: Vec<Layer>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Layer {
    pub role: String,
    pub character: Option<String>,
    pub state: Option<String>,
    pub asset: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Subtitle {
    pub start: usize,
    pub end: usize,
    pub speaker: String,
    pub text: String,
}

/// In 48 kHz samples.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Sound {
    pub start: usize,
    pub end: usize,
    pub bus: String,
    pub asset: String,
    pub offset: usize,
}

impl Plan {
    pub fn kinds(&self) -> Vec<&str> {
        self.shots.iter().map(|shot| shot.kind.as_str()).collect()
    }

    /// The text of each subtitle.
    pub fn said(&self) -> Vec<&str> {
        self.subtitles.iter().map(|subtitle| subtitle.text.as_str()).collect()
    }

    pub fn on_bus(&self, bus: &str) -> Vec<&Sound> {
        self.sounds.iter().filter(|sound| sound.bus == bus).collect()
    }
}

impl Shot {
    pub fn middle(&self) -> usize {
        (self.start + self.end) / 2
    }

    pub fn layer(&self, role: &str) -> Option<&Layer> {
        self.layers.iter().find(|layer| layer.role == role)
    }

    /// The asset of the layer with this role.
    #[track_caller]
    pub fn asset(&self, role: &str) -> &str {
        self.layer(role).and_then(|layer| layer.asset.as_deref()).unwrap_or_else(|| panic!("no {role} in {self:?}"))
    }
}

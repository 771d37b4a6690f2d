//! Sets the key up for one recording, and says when the result will need a second look.

use std::path::Path;

use super::key::{Fault, Keyer};
use super::options::Key;
use crate::base::report::{Diagnostic, Error, Report, Result};
use crate::base::yuv::Yuva709Image;

pub struct Cutout {
    pub keyer: Keyer,
    /// The middle picture, before the key.
    pub sample: Yuva709Image,
}

impl Cutout {
    /// `samples` are a few pictures of `file`, in order.
    pub fn find(
        file: &Path,
        key: Key,
        tolerance: Option<f32>,
        mut samples: Vec<Yuva709Image>,
        report: &mut Report,
    ) -> Result<Self> {
        let named = match key {
            Key::Auto => None,
            Key::Colour(colour) => Some(colour),
        };
        let keyer = Keyer::new(&samples, named, tolerance).ok_or_else(|| no_screen(file, key, &samples))?;
        let trials: Vec<_> = samples.iter().map(|sample| keyer.cut(sample)).collect();
        if let Some(fault) = Fault::find(&trials) {
            report.add(warning(file, fault));
        }
        Ok(Self { keyer, sample: samples.swap_remove(samples.len() / 2) })
    }
}

fn no_screen(file: &Path, key: Key, samples: &[Yuva709Image]) -> Error {
    let wanted = match key {
        Key::Auto => "green or blue screen, nor one of another strong colour,".to_owned(),
        Key::Colour(colour) => format!("screen like {colour}"),
    };
    let help = if samples.iter().any(|sample| sample.alpha.is_some()) {
        "it is transparent already: leave out `--key`"
    } else {
        "name the backdrop's colour, as in `--key white`, or `--crop` the picture to the screen"
    };
    Error::new(format!("no {wanted} was found in `{}`", file.display())).help(help)
}

fn warning(file: &Path, fault: Fault) -> Diagnostic {
    let file = file.display();
    match fault {
        Fault::NothingLeft => Diagnostic::warning(format!("the key leaves almost nothing of `{file}`"))
            .help("use a screen whose colour is not in the figure, or lower `--tolerance`"),
        Fault::ShortScreen(edges) => {
            let edges = edges.join(" and the ");
            Diagnostic::warning(format!("the screen does not reach the edges of `{file}`, at the {edges}"))
                .help("take percentages off the left, top, right and bottom, as in `--crop 15,5,15,0 --force`")
        }
    }
}

//! Backgrounds, card pictures, and the sounds and clips that a script names.

use super::{Casting, Gap, hint};
use crate::assets::catalog::Collection;
use crate::base::report::{Diagnostic, nearest};
use crate::model::asset::{Asset, Drawing, View};
use crate::model::cue::Name;

impl Casting<'_> {
    pub fn check_location(&mut self, name: &Name) {
        match self.catalog.locations.get(&name.text) {
            None => self.unknown("location", name, self.catalog.locations.keys()),
            Some(location) if location.backgrounds.is_empty() && !self.options.stand_ins => {
                let help = format!(
                    "put `left.jpg` and `right.jpg` in `locations/{}/backgrounds/`, or use `--stand-ins`",
                    name.text
                );
                self.report
                    .add(Diagnostic::error(format!("`{}` has no backgrounds", name.text)).at(name.at).help(help));
            }
            Some(_) => {}
        }
    }

    pub fn background(&mut self, location: &Name, view: View) -> Asset {
        let name = &location.text;
        let found = self.catalog.locations.get(name);
        if let Some(entry) = found.and_then(|found| found.view(view)) {
            return entry.asset.clone();
        }
        let gap = Gap::Background { location: name.clone(), view };
        let other = found
            .and_then(|found| View::ALL.into_iter().find_map(|view| found.view(view)).or(found.backgrounds.first()));
        let Some(other) = other else {
            self.gaps.insert(gap);
            return Drawing::Room { name: name.clone(), view }.into();
        };
        self.warn_of_gap(gap, || {
            Diagnostic::warning(format!("`{name}` has no `{}` background, so `{}` is used", view.name(), other.name))
                .at(location.at)
                .help(format!("put `{}.jpg`, or a video, in `locations/{name}/backgrounds/`", view.name()))
        });
        other.asset.clone()
    }

    /// A sound or clip by name. A missing one is a warning.
    pub fn named(&mut self, collection: Collection, name: &Name) -> Option<Asset> {
        let catalog = self.catalog;
        let found = catalog.named(collection, &name.text);
        if found.is_none() {
            self.warn_of_gap(Gap::Named { collection, name: name.text.clone() }, || {
                let known = catalog.collection(collection).iter().map(|entry| entry.name.as_str());
                Diagnostic::warning(format!("no {} named `{}`, so it is left out", collection.noun(), name.text))
                    .at(name.at)
                    .help(hint(&name.text, known, &format!("files in `{}/`", collection.folder())))
            });
        }
        found.map(|entry| entry.asset.clone())
    }

    pub fn card_picture(&mut self, name: &Name) -> Asset {
        if let Some(entry) = self.catalog.picture(&name.text) {
            return entry.asset.clone();
        }
        self.gaps.insert(Gap::Named { collection: Collection::Cards, name: name.text.clone() });
        let message = format!("no card background named `{}`", name.text);
        let fault = match self.options.stand_ins {
            true => Diagnostic::warning(message + ", so a stand-in is drawn"),
            false => Diagnostic::error(message),
        };
        let known = self.catalog.collection(Collection::Cards).iter().map(|entry| entry.name.as_str());
        let close = nearest(&name.text, known.chain(["dark", "warm"])).map(|close| format!("did you mean `{close}`? "));
        let help = "A background is `dark`, `warm`, a colour such as `#203040`, a location, or a picture in `cards/`";
        self.report.add(fault.at(name.at).help(close.unwrap_or_default() + help));
        Drawing::Room { name: name.text.clone(), view: View::Wide }.into()
    }
}

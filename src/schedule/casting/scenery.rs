//! Backgrounds, card pictures, inserts, and the sounds and clips that a script names.

use super::{Casting, Gap, hint};
use crate::assets::catalog::{Collection, Entry};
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
        self.cast_location_sound(name);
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

    /// `wide`, unless the location has only another view.
    pub fn widest_view(&self, location: &Name) -> View {
        let found = self.catalog.locations.get(&location.text);
        let is_there = |&view: &View| found.is_some_and(|found| found.view(view).is_some());
        [View::Wide, View::Left, View::Right].into_iter().find(is_there).unwrap_or(View::Wide)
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

    /// One of `clips/`, or any picture that a card could have.
    pub fn find_insert(&self, name: &Name) -> Option<&Entry> {
        self.catalog.named(Collection::Clips, &name.text).or_else(|| self.catalog.picture(&name.text))
    }

    /// A missing one is a warning, and is left out unless a stand-in can be drawn.
    pub fn insert(&mut self, name: &Name) -> Option<Asset> {
        if let Some(entry) = self.find_insert(name) {
            return Some(entry.asset.clone());
        }
        let catalog = self.catalog;
        let stand_ins = self.options.stand_ins;
        self.warn_of_gap(Gap::Named { collection: Collection::Clips, name: name.text.clone() }, || {
            let folders =
                [catalog.collection(Collection::Clips), catalog.collection(Collection::Cards), &catalog.loose];
            let names = folders.into_iter().flatten().map(|entry| &entry.name).chain(catalog.locations.keys());
            let help = match nearest(&name.text, names.map(String::as_str)) {
                Some(close) => format!("did you mean `{close}`?"),
                None => "put a picture or a clip of that name in `clips/`".to_owned(),
            };
            let instead = if stand_ins { "a stand-in is drawn" } else { "the insert is left out" };
            Diagnostic::warning(format!("no picture or clip named `{}`, so {instead}", name.text))
                .at(name.at)
                .help(help)
        });
        stand_ins.then(|| Drawing::Room { name: name.text.clone(), view: View::Wide }.into())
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

//! The figures of an episode, as the camera frames them: clips from one spot share one silhouette.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use rayon::prelude::*;

use super::catalog::{Character, NEUTRAL};
use super::puppet;
use super::silhouette::{Head, Silhouette};
use super::store::AssetStore;
use crate::model::asset::{Angle, Asset, Drawing};
use crate::model::framing_choice::FramingChoice;
use crate::model::timeline::{Place, Role, Timeline};

#[derive(Default)]
pub struct Figures {
    silhouettes: HashMap<Asset, Arc<Silhouette>>,
    /// Those that are seen from the front or the side, whose heads are all given one size.
    pub in_focus: Vec<Arc<Silhouette>>,
}

/// How an episode uses a clip.
#[derive(Clone, Copy)]
struct Use {
    framing: FramingChoice,
    in_focus: bool,
}

impl Figures {
    pub fn of(timeline: &Timeline, store: &AssetStore) -> Self {
        let uses = uses(timeline);
        let characters = clips_by_character(store, &uses);
        characters.par_iter().flatten().for_each(|asset| drop(store.silhouette(&at_rest(asset))));

        let mut figures = Self::default();
        for clips in &characters {
            if let Some(used) = clips.iter().find_map(|asset| uses.get(asset)) {
                figures.add_character(clips, used.framing, store);
            }
        }
        for (asset, used) in &uses {
            if let Some(silhouette) = figures.silhouettes.get(asset).filter(|_| used.in_focus)
                && !figures.in_focus.contains(silhouette)
            {
                figures.in_focus.push(silhouette.clone());
            }
        }
        figures
    }

    /// The clips whose silhouettes [`Self::of`] asks the store for.
    pub fn measured_clips(timeline: &Timeline, store: &AssetStore) -> BTreeSet<Asset> {
        clips_by_character(store, &uses(timeline)).into_iter().flatten().map(at_rest).collect()
    }

    /// `None` for what is not a figure, has no alpha, or is to be framed by its canvas.
    pub fn silhouette(&self, asset: &Asset) -> Option<&Silhouette> {
        self.silhouettes.get(asset).map(Arc::as_ref)
    }

    fn add_character(&mut self, clips: &[&Asset], framing: FramingChoice, store: &AssetStore) {
        // Each clip is compared with the first of a spot, so that a spot cannot creep from clip to clip.
        let mut spots: Vec<Vec<(&Asset, Silhouette)>> = Vec::new();
        for &asset in clips {
            let Some(silhouette) = chosen_silhouette(asset, framing, store) else { continue };
            match spots.iter_mut().find(|spot| spot[0].1.is_from_spot_of(&silhouette)) {
                Some(spot) => spot.push((asset, silhouette)),
                None => spots.push(vec![(asset, silhouette)]),
            }
        }
        for spot in spots {
            let mut shared = spot[0].1.clone();
            for (_, silhouette) in &spot[1..] {
                shared.include(silhouette);
            }
            let shared = Arc::new(shared);
            self.silhouettes.extend(spot.into_iter().map(|(asset, _)| (asset.clone(), shared.clone())));
        }
    }
}

/// The clips that are framed by their figure. A drawn actor is made to fit the stage, and is not one.
fn uses(timeline: &Timeline) -> BTreeMap<&Asset, Use> {
    let mut uses = BTreeMap::new();
    for layer in timeline.shots.iter().flat_map(|shot| &shot.layers) {
        if layer.role == Role::Background || layer.fit.framing == FramingChoice::Canvas {
            continue;
        }
        for asset in layer.assets() {
            let used = uses.entry(asset).or_insert(Use { framing: layer.fit.framing, in_focus: false });
            used.in_focus |= !matches!(layer.place, Place::Shoulder { .. });
        }
    }
    uses.retain(|asset, _| matches!(asset.drawing(), None | Some(Drawing::Figure { .. })));
    uses
}

fn clips_by_character<'a>(store: &'a AssetStore, uses: &BTreeMap<&'a Asset, Use>) -> Vec<Vec<&'a Asset>> {
    let mut characters: Vec<Vec<&Asset>> = Vec::new();
    for character in store.catalog.characters.values() {
        characters.push(clips_to_measure(character, uses));
    }
    characters.extend(uses.keys().filter(|asset| asset.drawing().is_some()).map(|asset| vec![*asset]));
    characters
}

/// Those that the episode shows, after the character's plainest. That one sets the framing of its spot whether it is
/// shown or not, so that a change of state in one line does not move the figure in all the others.
fn clips_to_measure<'c>(character: &'c Character, uses: &BTreeMap<&Asset, Use>) -> Vec<&'c Asset> {
    let others = character.states.iter().filter(|(name, _)| *name != NEUTRAL).map(|(_, state)| state);
    let states: Vec<_> = character.states.get(NEUTRAL).into_iter().chain(others).collect();
    let mut clips = Vec::new();
    for angle in [Angle::Front, Angle::Side, Angle::Back] {
        clips.extend(states.iter().filter_map(|state| state.clips.get(&angle)).flatten().map(|entry| &entry.asset));
    }
    let plainest = clips.first().copied().filter(|_| clips.iter().any(|asset| uses.contains_key(asset)));
    clips.retain(|asset| Some(*asset) == plainest || uses.contains_key(asset));
    clips
}

/// One drawing stands for all the states of a stand-in, which saves drawing each of them.
fn at_rest(asset: &Asset) -> Asset {
    let Some(Drawing::Figure { name, angle, mirrored, .. }) = asset.drawing() else { return asset.clone() };
    Drawing::Figure { name, state: NEUTRAL.to_owned(), angle, mirrored }.into()
}

/// The silhouette that was found, with the head that `character.toml` gives.
fn chosen_silhouette(asset: &Asset, framing: FramingChoice, store: &AssetStore) -> Option<Silhouette> {
    let mut found = store.silhouette(&at_rest(asset)).as_deref().cloned();
    if let Some(silhouette) = &mut found
        && let Some(Drawing::Figure { name, angle, mirrored, .. }) = asset.drawing()
    {
        // The search can take a large round ear for the head, but where a stand-in's is drawn is known.
        let skull = puppet::skull(&name, angle, mirrored);
        if let Some(head) = silhouette.head.as_mut().filter(|head| !head.is_as_large_as(skull, 1.4)) {
            *head = Head::still(skull, head.reach);
        }
    }
    let FramingChoice::Head { x, y, height } = framing else { return found };
    let aspect = store.footage(asset).ok()?.aspect() as f32;
    let silhouette = found.unwrap_or_else(|| Silhouette::of_whole_picture(aspect));
    Some(Silhouette { head: Some(Head::given([x * aspect, y], height)), ..silhouette })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::report::Report;

    #[test]
    fn a_stand_in_with_large_ears_is_framed_by_its_head() {
        let store = AssetStore::open(None, &[], 0, &mut Report::default()).unwrap();
        let figure =
            Drawing::Figure { name: "old tom".into(), state: NEUTRAL.into(), angle: Angle::Front, mirrored: false };
        let skull = chosen_silhouette(&figure.into(), FramingChoice::default(), &store).unwrap().head.unwrap().skull;
        assert!(skull.width() > 0.33 && (skull.centre()[0] - 0.5).abs() < 0.05, "{skull:?}");
    }
}

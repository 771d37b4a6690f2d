//! Gives each identifier a Ren'Py name that is no keyword and that nothing else has.

use std::collections::{HashMap, HashSet};

use crate::script::fairyscript::identifiers::{Identifiers, RETURNED};

/// Python's keywords, and the words that end a name in a Ren'Py statement.
const KEYWORDS: &str = "False None True and as assert async at await behind break call class continue def del elif else \
    except expression finally for from global hide if image import in init is jump lambda menu nonlocal not onlayer \
    or pass python raise return scene show transform try while with yield zorder";

/// What Ren'Py needs its store to keep, and the words that start its statements.
const TAKEN_IN_STORE: &str = "Character Dissolve Fade MoveTransition Placeholder Transform abs adv all alt anim any \
    audio bool build camera center centered config default define dict director dissolve extend fade float gui \
    hpunch id int label layer layeredimage layout left len library list main_menu max min mouse_visible move name_only \
    narrator nvl object offscreenleft offscreenright open pause persistent play predict_menu predict_say \
    preferences print queue range renpy reset right round save_name say screen set sorted stop store str style sum \
    suppress_overlay testcase theme top topleft topright translate truecenter tuple type ui updater voice vpunch \
    window zip";

/// Ren'Py calls these itself.
const TAKEN_LABELS: &str = "after_load after_warp before_main_menu hide_windows main_menu quit splashscreen";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum NameKind {
    Variable,
    Character,
    /// A place, a transition, an effect or a clip, which may well be one of Ren'Py's own.
    Prop,
    JumpLabel,
    Image,
    Audio,
}

impl NameKind {
    /// Kinds with the same namespace cannot share a name.
    fn namespace(self) -> Self {
        if matches!(self, Self::Character | Self::Prop) { Self::Variable } else { self }
    }
}

pub struct Names {
    given: HashMap<(NameKind, String), String>,
    taken: HashSet<(NameKind, String)>,
}

impl Names {
    /// Variables choose first, and those without hyphens before the rest, since raw Python may name them.
    pub fn new(identifiers: &Identifiers, start_is_taken: bool) -> Self {
        let given = HashMap::from([((NameKind::Variable, RETURNED.to_owned()), RETURNED.to_owned())]);
        let taken = start_is_taken.then(|| (NameKind::JumpLabel, "start".to_owned())).into_iter().collect();
        let mut names = Self { given, taken };
        let variables = identifiers.set.iter().chain(identifiers.unset.keys()).map(|id| (NameKind::Variable, *id));
        let mut all: Vec<_> =
            variables.chain(identifiers.characters.iter().map(|id| (NameKind::Character, *id))).collect();
        all.sort_by_key(|(_, id)| id.contains('-'));
        for (kind, id) in all {
            names.of(kind, id);
        }
        names
    }

    pub fn of(&mut self, kind: NameKind, id: &str) -> String {
        let key = (kind, id.to_owned());
        if let Some(name) = self.given.get(&key) {
            return name.clone();
        }
        let also_taken = match kind {
            NameKind::Variable | NameKind::Character => TAKEN_IN_STORE,
            NameKind::JumpLabel => TAKEN_LABELS,
            _ => "",
        };
        let mut name = id.replace(|next: char| !next.is_alphanumeric(), "_");
        // Ren'Py keeps names with a leading underscore for itself.
        if !name.starts_with(char::is_alphabetic) {
            name.insert(0, 'x');
        }
        let is_keyword = KEYWORDS.split(' ').chain(also_taken.split(' ')).any(|word| word == name);
        let mut spellings = (u32::from(is_keyword)..).map(|count| match count {
            0 => name.clone(),
            _ => format!("{name}_{count}"),
        });
        let name = spellings.find(|name| self.taken.insert((kind.namespace(), name.clone()))).unwrap_or_default();
        self.given.insert(key, name.clone());
        name
    }
}

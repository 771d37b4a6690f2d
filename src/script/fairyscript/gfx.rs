//! What a visual effect is taken to be. Only Ren'Py can read its definition, so this goes by its name.

use crate::base::units::Rgb;
use crate::script::branch::is_wipe;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gfx {
    Flash(Rgb),
    Shake,
    FadeOut,
    Dissolve,
    Wipe,
}

impl Gfx {
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let holds = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
        let words = || name.split(['-', '_']);
        // `fade` and `bad` are colours too, in hexadecimal.
        let colour: Option<Rgb> = words()
            .map(|word| word.trim_end_matches("flash").trim_end_matches("out"))
            .filter(|word| !word.chars().all(|next| next.is_ascii_hexdigit()))
            .find_map(|word| word.parse().ok());
        let fades = holds(&["fade"]) && colour.is_none_or(|colour| colour == Rgb::BLACK);
        if holds(&["flash", "lightning"]) {
            Some(Self::Flash(colour.unwrap_or(Rgb::WHITE)))
        } else if holds(&["shake", "quake", "punch", "rumble"]) {
            Some(Self::Shake)
        } else if holds(&["dissolve", "crossfade", "fadein"])
            || fades && words().any(|word| word == "in" || word == "from")
        {
            Some(Self::Dissolve)
        } else if fades {
            Some(Self::FadeOut)
        } else if is_wipe(&name) && colour.is_none() {
            Some(Self::Wipe)
        } else {
            // Snow is a colour too, but falls.
            colour.filter(|_| !holds(&["snow"])).map(Self::Flash)
        }
    }
}

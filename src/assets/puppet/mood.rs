//! The feelings that a puppet can show, and the state names that mean each of them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mood {
    Neutral,
    Happy,
    Sad,
    Angry,
    Curious,
    Concerned,
    Surprised,
    Scared,
    Calm,
    Determined,
    Sly,
    Tired,
}

/// For each mood: the state names that mean it, then the names for which it is only the nearest mood.
const NAMES: [(Mood, &str, &str); 12] = [
    (Mood::Neutral, "neutral default normal idle", "focused distracted bland blank"),
    (
        Mood::Happy,
        "happy smile smiling joy joyful glad cheerful delighted laugh laughing grin grinning",
        "excited triumphant proud hopeful grateful amused playful encouraging friendly pleased love",
    ),
    (
        Mood::Sad,
        "sad unhappy cry crying tearful miserable sorrowful",
        "upset guilty ashamed chastened hurt lonely disappointed emotional vulnerable sorry heartbroken",
    ),
    (Mood::Angry, "angry mad furious cross rage enraged", "annoyed frustrated irritated defensive grumpy disgusted"),
    (
        Mood::Curious,
        "curious intrigued interested questioning",
        "confused puzzled thoughtful thinking pondering skeptical sceptical",
    ),
    (
        Mood::Concerned,
        "concerned worried anxious nervous uneasy",
        "hesitant cautious sympathetic pleading embarrassed shy awkward unsure",
    ),
    (Mood::Surprised, "surprised surprise shocked astonished amazed startled", "awestruck wonder stunned reverent"),
    (Mood::Scared, "scared afraid frightened terrified fear", "desperate panicked panic horrified"),
    (
        Mood::Calm,
        "calm content peaceful relaxed serene",
        "warm gentle relieved satisfied touched reassuring supportive trusting forgiving nostalgic softening kind",
    ),
    (Mood::Determined, "determined resolute stern serious", "brave firm intense grim"),
    (Mood::Sly, "sly smug smirk smirking", "confident suspicious mysterious sarcastic mischievous evil"),
    (Mood::Tired, "tired sleepy weary exhausted", "bored deadpan unimpressed resigned"),
];

impl Mood {
    /// The mood that a state's name means, if a face can say it without the name being written out.
    pub fn named(state: &str) -> Option<Self> {
        NAMES.iter().find(|(_, names, _)| lists(names, state)).map(|entry| entry.0)
    }

    /// The mood to play for any state. Of a name with several words, the last that is known counts.
    pub fn nearest(state: &str) -> Self {
        let known = |word| NAMES.iter().find(|(_, names, near)| lists(names, word) || lists(near, word));
        state.rsplit(|letter: char| !letter.is_alphabetic()).find_map(known).map_or(Self::Neutral, |entry| entry.0)
    }
}

fn lists(names: &str, state: &str) -> bool {
    names.split(' ').any(|name| name.eq_ignore_ascii_case(state))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn synonyms_are_expressed_and_neighbours_only_approached() {
        assert_eq!(Mood::named("Joyful"), Some(Mood::Happy));
        assert_eq!((Mood::named("ashamed"), Mood::nearest("ashamed")), (None, Mood::Sad));
        assert_eq!((Mood::named("very-angry"), Mood::nearest("very-angry")), (None, Mood::Angry));
        assert_eq!((Mood::named("bamboozled"), Mood::nearest("bamboozled")), (None, Mood::Neutral));
    }
}

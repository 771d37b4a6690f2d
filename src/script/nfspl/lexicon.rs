//! Words that an interpreter of the Shakespeare Programming Language knows. It refuses all others.

/// Who a variable can be.
#[rustfmt::skip]
pub const NAMES: &[&str] = &[
    "Achilles", "Adonis", "Adriana", "Aegeon", "Aemilia", "Agamemnon", "Agrippa", "Ajax", "Alonso", "Andromache",
    "Angelo", "Antiochus", "Antonio", "Arthur", "Autolycus", "Balthazar", "Banquo", "Beatrice", "Benedick",
    "Benvolio", "Bianca", "Brabantio", "Brutus", "Capulet", "Cassandra", "Cassius", "Cicero", "Claudio", "Claudius",
    "Cleopatra", "Cordelia", "Cornelius", "Cressida", "Demetrius", "Desdemona", "Dionyza", "Dogberry", "Donalbain",
    "Dorcas", "Duncan", "Egeus", "Emilia", "Escalus", "Falstaff", "Fenton", "Ferdinand", "Ford", "Fortinbras",
    "Francisca", "Gertrude", "Goneril", "Hamlet", "Hecate", "Hector", "Helen", "Helena", "Hermia", "Hippolyta",
    "Horatio", "Imogen", "Isabella", "Julia", "Juliet", "Lady Macbeth", "Lennox", "Leonato", "Luciana", "Lucio",
    "Lysander", "Macbeth", "Macduff", "Malcolm", "Mariana", "Mercutio", "Miranda", "Montague", "Mopsa", "Oberon",
    "Octavia", "Olivia", "Ophelia", "Orlando", "Orsino", "Othello", "Page", "Pantino", "Paris", "Pericles", "Pinch",
    "Polonius", "Portia", "Priam", "Prospero", "Proteus", "Publius", "Puck", "Regan", "Romeo", "Rosalind",
    "Sebastian", "Shallow", "Shylock", "Slender", "Solinus", "Stephano", "Thaisa", "Theseus", "Thurio", "Timon",
    "Titania", "Titus", "Troilus", "Tybalt", "Ulysses", "Valentine", "Venus", "Vincentio", "Viola",
];

/// Each is worth 1.
#[rustfmt::skip]
pub const SWEET_NOUNS: &[&str] = &[
    "angel", "cat", "cousin", "fellow", "flower", "hamster", "hero", "kingdom", "lantern", "moon", "morning",
    "plum", "pony", "rose", "squirrel", "summer's day",
];

/// Each is worth -1.
#[rustfmt::skip]
pub const FOUL_NOUNS: &[&str] = &[
    "beggar", "blister", "codpiece", "coward", "curse", "devil", "famine", "goat", "hog", "hound", "leech", "pig",
    "plague", "toad", "wolf",
];

/// Each doubles the noun after it.
#[rustfmt::skip]
pub const SWEET_ADJECTIVES: &[&str] = &[
    "amazing", "beautiful", "blossoming", "bold", "brave", "charming", "cunning", "delicious", "embroidered",
    "fair", "fine", "gentle", "golden", "good", "handsome", "happy", "honest", "lovely", "loving", "mighty",
    "noble", "peaceful", "pretty", "proud", "rich", "sunny", "sweet", "trustworthy", "warm",
];

/// Each doubles the noun after it.
#[rustfmt::skip]
pub const FOUL_ADJECTIVES: &[&str] = &[
    "cowardly", "cursed", "dirty", "disgusting", "dusty", "evil", "fat-kidneyed", "foul", "hairy", "half-witted",
    "horrible", "horrid", "infected", "lying", "miserable", "oozing", "rotten", "smelly", "snotty", "sorry",
    "stinking", "stuffed", "vile", "villainous",
];

/// Greater than.
#[rustfmt::skip]
pub const BETTER: &[&str] = &[
    "better", "bigger", "fresher", "friendlier", "jollier", "nicer",
];

/// Less than.
#[rustfmt::skip]
pub const WORSE: &[&str] = &[
    "punier", "smaller", "worse",
];

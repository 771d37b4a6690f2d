//! The instruments, each as a sum of sine waves.

/// One sine wave of a note.
#[derive(Clone, Copy)]
pub struct Partial {
    /// Its frequency, as a multiple of the note's.
    pub ratio: f32,
    pub level: f32,
    /// How fast it dies away, per second.
    pub decay_rate: f32,
}

pub const fn partial(ratio: f32, level: f32, decay_rate: f32) -> Partial {
    Partial { ratio, level, decay_rate }
}

#[derive(Clone, Copy)]
pub struct Instrument {
    pub partials: &'static [Partial],
    pub attack: f32,
    pub release: f32,
    /// If above 0, each note is played twice, this many semitones sharp and flat, to sound like a section.
    pub spread: f32,
}

impl Instrument {
    pub const fn struck(partials: &'static [Partial], release: f32) -> Self {
        Self { partials, attack: 0.003, release, spread: 0.0 }
    }
}

pub const VIBES: Instrument =
    Instrument::struck(&[partial(1.0, 1.0, 1.6), partial(4.0, 0.22, 6.0), partial(10.0, 0.04, 18.0)], 0.35);
pub const MARIMBA: Instrument =
    Instrument::struck(&[partial(1.0, 1.0, 6.0), partial(3.93, 0.35, 20.0), partial(9.2, 0.08, 50.0)], 0.5);
pub const MUSIC_BOX: Instrument =
    Instrument::struck(&[partial(1.0, 1.0, 2.2), partial(2.0, 0.2, 4.0), partial(5.4, 0.08, 12.0)], 1.0);
pub const PIANO: Instrument = Instrument::struck(
    &[
        partial(1.0, 1.0, 1.8),
        partial(2.0, 0.45, 2.8),
        partial(3.0, 0.16, 4.5),
        partial(4.0, 0.07, 7.0),
        partial(7.0, 0.02, 16.0),
    ],
    0.14,
);
pub const HARP: Instrument = Instrument::struck(
    &[
        partial(1.0, 1.0, 2.6),
        partial(2.0, 0.5, 4.5),
        partial(3.0, 0.25, 7.0),
        partial(4.0, 0.1, 11.0),
        partial(5.0, 0.06, 15.0),
    ],
    0.7,
);
pub const PLUCK: Instrument = Instrument::struck(
    &[
        partial(1.0, 1.0, 8.0),
        partial(2.0, 0.7, 12.0),
        partial(3.0, 0.45, 17.0),
        partial(4.0, 0.25, 24.0),
        partial(6.0, 0.1, 35.0),
    ],
    0.1,
);
pub const BASS: Instrument = Instrument {
    attack: 0.008,
    ..Instrument::struck(
        &[partial(1.0, 1.0, 2.2), partial(2.0, 0.6, 3.6), partial(3.0, 0.28, 6.0), partial(4.0, 0.1, 10.0)],
        0.07,
    )
};
pub const TIMPANI: Instrument = Instrument::struck(
    &[
        partial(1.0, 1.0, 3.0),
        partial(1.5, 0.6, 4.0),
        partial(1.98, 0.4, 5.5),
        partial(2.44, 0.25, 8.0),
        partial(0.6, 0.4, 14.0),
    ],
    1.0,
);
pub const STRINGS: Instrument = Instrument {
    partials: &[
        partial(1.0, 1.0, 0.0),
        partial(2.0, 0.5, 0.0),
        partial(3.0, 0.33, 0.0),
        partial(4.0, 0.18, 0.0),
        partial(5.0, 0.1, 0.0),
        partial(6.0, 0.06, 0.0),
    ],
    attack: 0.6,
    release: 0.6,
    spread: 0.09,
};
pub const BRASS: Instrument = Instrument {
    partials: &[
        partial(1.0, 0.8, 0.3),
        partial(2.0, 0.9, 0.4),
        partial(3.0, 0.8, 0.6),
        partial(4.0, 0.6, 0.8),
        partial(5.0, 0.45, 1.0),
        partial(6.0, 0.3, 1.3),
        partial(7.0, 0.2, 1.6),
        partial(8.0, 0.12, 2.0),
        partial(10.0, 0.06, 2.5),
    ],
    attack: 0.035,
    release: 0.16,
    spread: 0.06,
};

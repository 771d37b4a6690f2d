//! States, seats, picks, shots and timing: cues to a timeline. Pure: no I/O.

mod voice;

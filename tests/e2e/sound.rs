//! Voices, music, effects and the finished mix.

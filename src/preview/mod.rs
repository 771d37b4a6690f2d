//! A window with sound.

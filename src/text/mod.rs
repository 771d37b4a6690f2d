//! Shaping, wrapping and drawing of subtitles and cards.

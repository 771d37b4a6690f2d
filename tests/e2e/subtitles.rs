//! Subtitles, burnt in and as files.

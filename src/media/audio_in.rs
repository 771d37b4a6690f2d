//! audio_in

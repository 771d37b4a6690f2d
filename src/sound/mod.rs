//! Decoding, resampling, mixing and loudness.

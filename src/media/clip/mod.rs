//! clip/mod

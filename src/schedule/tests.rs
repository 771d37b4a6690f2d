//! Scripts beside their expected shots.

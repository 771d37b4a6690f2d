//! The preview window, under Xvfb.

//! Clips and pictures as cameras and editors save them.

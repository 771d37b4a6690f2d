//! Bringing footage into the asset folder.

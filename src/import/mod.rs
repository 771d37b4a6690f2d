//! Files recordings in the asset folder.

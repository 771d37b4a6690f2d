//! Stills, clips and drawings as frames of one kind.

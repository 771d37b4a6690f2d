//! NFSPL plays: run, converted and performed.

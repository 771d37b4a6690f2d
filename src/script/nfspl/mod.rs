//! nfspl

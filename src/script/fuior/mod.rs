//! fuior

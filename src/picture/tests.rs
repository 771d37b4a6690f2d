//! Both compositors against values worked out by hand.

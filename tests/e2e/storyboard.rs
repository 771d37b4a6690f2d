//! The contact sheet.

//! `foreigners lsp`, driven as an editor would. `editors/neovim/test.lua` drives it from a real one.

mod diagnostics;
mod editor;
mod features;
mod protocol;
mod random_edits;
mod rename;

//! Text to cues, one folder for each language.

mod branch;
mod cursor;
mod expr;
mod fairyscript;
mod fsl;
mod fuior;
mod nfspl;
mod slang;
mod source;

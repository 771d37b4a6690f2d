//! SLang stories on the stage.

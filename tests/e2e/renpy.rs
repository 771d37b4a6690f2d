//! Converted stories against Ren'Py's own lint.

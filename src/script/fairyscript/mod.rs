//! fairyscript

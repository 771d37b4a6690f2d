//! slang

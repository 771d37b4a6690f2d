//! Scripts as people save them, and what is said about faulty ones.

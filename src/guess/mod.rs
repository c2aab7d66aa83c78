//! The `guess` module.

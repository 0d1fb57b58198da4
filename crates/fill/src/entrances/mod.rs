//! Entrance shuffle.

//! Generates with random options to find what a game gets wrong.

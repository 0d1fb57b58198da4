//! Option kinds, player files, weights, triggers and templates.

//! Rules and reachability, through the public API.

mod explanations;
mod oracle;
mod random;
mod rules;

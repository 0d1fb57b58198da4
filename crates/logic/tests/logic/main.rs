//! Rules and reachability, through the public API.

mod asked;
mod explanations;
mod oracle;
mod random;
mod rules;

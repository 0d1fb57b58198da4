//! The fill, through the public API.

mod balancing;
mod failures;
mod oracle;
mod promises;
mod reports;
mod sketch;

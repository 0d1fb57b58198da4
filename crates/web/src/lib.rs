//! The web host's pages and API.

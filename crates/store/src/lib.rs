//! Durable storage for rooms.

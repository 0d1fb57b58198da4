//! Hosts a room over WebSocket.

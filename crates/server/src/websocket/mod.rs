//! WebSocket messages on top of `tungstenite`'s frame headers and handshake.
//!
//! Every library's message layer compresses once per connection, and keeps a compressor of some hundred kilobytes for
//! each. A room sends most of its bytes to everyone, so here neither side keeps a compression context between
//! messages: a broadcast is compressed and framed once, and an idle connection holds no buffer at all.

mod decode;
mod encode;
mod negotiate;

pub(crate) use decode::{Decoder, Incoming};
pub(crate) use encode::{Effort, Encoder, Wire, close_frame, control_frame};
pub(crate) use negotiate::{Compression, accept};

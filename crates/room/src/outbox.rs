//! Turns packets into few frames.
//!
//! Text for everyone is written once, into the open frame of a feed. Packets for one connection wait in its mailbox,
//! which is sent after the feeds. So a connection gets its own packets in order and the feed in order, and never a
//! packet of its own ahead of feed text that came before it.
//!
//! A connection that joins or leaves a feed, or speaks, is *detached* until the feeds' frames are next closed: its
//! mailbox takes a copy of the feed, so it sees exactly its share, in exact order, and the others keep one frame.

use std::collections::BTreeSet;
use std::mem::take;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tombolo_protocol::WriteJson;

use crate::{ConnectionId, Frame, Part, Recipients};

/// A frame takes no more packets beyond this size. Some clients refuse frames of a megabyte.
const FRAME_BYTES: usize = 64 << 10;
/// Shorter shared text is not worth a part of its own.
const SHARED_BYTES: usize = 2 << 10;
/// Bounds the copying that a broadcast causes.
const MAX_DETACHED: usize = 64;
/// A packet for at most this many connections is copied to their mailboxes.
const FEW: usize = 4;

/// Which text a logged-in connection hears.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feed {
    Full,
    /// Everything but the stream of found items.
    Quiet,
}

#[derive(Debug, Default)]
pub(crate) struct Outbox {
    frames: Vec<Frame>,
    channels: [Channel; 2],
    mailboxes: FxHashMap<ConnectionId, Mailbox>,
    /// Connections whose mailbox may hold something.
    waiting: Vec<ConnectionId>,
    detached: Vec<ConnectionId>,
    /// The number of frames, as of the last multicast that others may join.
    joinable: Option<usize>,
    bytes: usize,
}

#[derive(Debug, Default)]
struct Channel {
    members: BTreeSet<ConnectionId>,
    /// `members`, kept for as long as they do not change.
    audience: Option<Arc<[ConnectionId]>>,
    /// An open list of packets, or nothing.
    text: String,
}

#[derive(Debug, Default)]
struct Mailbox {
    feed: Option<Feed>,
    detached: bool,
    /// With `text`, an open list of packets, or nothing.
    parts: Vec<Part>,
    text: String,
}

impl Outbox {
    pub fn open(&mut self, connection: ConnectionId) {
        self.mailboxes.insert(connection, Mailbox::default());
    }

    pub fn close(&mut self, connection: ConnectionId) {
        if let Some(feed) = self.mailboxes.remove(&connection).and_then(|mailbox| mailbox.feed) {
            self.channels[feed as usize].set_member(connection, false);
        }
    }

    pub fn set_feed(&mut self, connection: ConnectionId, feed: Option<Feed>) {
        if self.feed(connection) == feed {
            return;
        }
        self.detach(connection);
        let Some(mailbox) = self.mailboxes.get_mut(&connection) else { return };
        if let Some(old) = std::mem::replace(&mut mailbox.feed, feed) {
            self.channels[old as usize].set_member(connection, false);
        }
        if let Some(new) = feed {
            self.channels[new as usize].set_member(connection, true);
        }
    }

    pub fn feed(&self, connection: ConnectionId) -> Option<Feed> {
        self.mailboxes.get(&connection)?.feed
    }

    pub fn has_listeners(&self, feed: Feed) -> bool {
        !self.channels[feed as usize].members.is_empty()
    }

    /// The size of what has not been taken yet.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn detach(&mut self, connection: ConnectionId) {
        if self.detached.len() >= MAX_DETACHED {
            self.close_feeds();
        }
        let Some(mailbox) = self.mailboxes.get_mut(&connection).filter(|mailbox| !mailbox.detached) else { return };
        mailbox.detached = true;
        self.detached.push(connection);
        let heard = mailbox.feed.map_or("", |feed| &self.channels[feed as usize].text);
        if !heard.is_empty() {
            let own = mailbox.take_frame(connection);
            mailbox.text.push_str(heard);
            self.bytes += heard.len();
            if let Some(own) = own {
                self.frames.extend(mailbox.take_frame(connection).into_iter().chain([own]));
            }
        }
    }

    /// Adds a packet to one feed.
    pub fn publish(&mut self, feed: Feed, packet: &impl WriteJson) {
        let channel = &mut self.channels[feed as usize];
        if channel.members.is_empty() {
            return;
        }
        channel.text.push(if channel.text.is_empty() { '[' } else { ',' });
        let start = channel.text.len();
        packet.write_json(&mut channel.text);
        let written = &channel.text[start..];
        self.bytes += written.len();
        for connection in &self.detached {
            if let Some(mailbox) = self.mailboxes.get_mut(connection).filter(|mailbox| mailbox.feed == Some(feed)) {
                mailbox.begin_packet().push_str(written);
                self.bytes += written.len();
            }
        }
        if channel.text.len() >= FRAME_BYTES {
            self.close_feeds();
        }
    }

    pub fn send(&mut self, connection: ConnectionId, packet: &(impl WriteJson + ?Sized)) {
        let Some(mailbox) = self.mailbox(connection) else { return };
        let text = mailbox.begin_packet();
        let start = text.len();
        packet.write_json(text);
        let end = text.len();
        self.bytes += end - start;
        if end >= FRAME_BYTES {
            self.flush(connection);
        }
    }

    /// Sends packets, given in pieces, as a frame of their own.
    pub fn send_frame(&mut self, connection: ConnectionId, pieces: impl IntoIterator<Item = Part>) {
        self.flush(connection);
        let Some(mailbox) = self.mailboxes.get_mut(&connection) else { return };
        mailbox.begin_packet();
        for piece in pieces {
            self.bytes += piece.len();
            match piece {
                Part::Shared(ref text) if text.len() >= SHARED_BYTES => {
                    mailbox.parts.extend([Part::Own(take(&mut mailbox.text)), piece]);
                }
                _ => mailbox.text.push_str(&piece),
            }
        }
        self.flush(connection);
    }

    /// Sends an encoded packet to distinct connections.
    pub fn multicast(&mut self, connections: &[ConnectionId], packet: &str) {
        // Python's `NaN` and `Infinity` are not JSON. A client that cannot read them loses only that packet.
        let alone = packet.contains("NaN") || packet.contains("Infinity");
        if connections.is_empty() || (connections.len() <= FEW && !alone) {
            return connections.iter().for_each(|&connection| self.send(connection, &Encoded(packet)));
        }
        self.close_feeds();
        connections.iter().for_each(|&connection| self.flush(connection));
        self.bytes += packet.len() + connections.len();
        if self.joinable == Some(self.frames.len())
            && let Some(Frame { to: Recipients::Many(last), parts }) = self.frames.last_mut()
            && let [Part::Own(text)] = parts.as_mut_slice()
            && !alone
            && text.len() < FRAME_BYTES
            && **last == *connections
        {
            text.pop();
            text.extend([",", packet, "]"]);
            return;
        }
        self.frames
            .push(Frame { to: Recipients::Many(connections.into()), parts: vec![Part::Own(format!("[{packet}]"))] });
        self.joinable = (!alone).then_some(self.frames.len());
    }

    pub fn take(&mut self) -> Vec<Frame> {
        self.close_feeds();
        for connection in take(&mut self.waiting) {
            self.flush(connection);
        }
        (self.bytes, self.joinable) = (0, None);
        take(&mut self.frames)
    }

    fn mailbox(&mut self, connection: ConnectionId) -> Option<&mut Mailbox> {
        let mailbox = self.mailboxes.get_mut(&connection)?;
        if mailbox.text.is_empty() {
            self.waiting.push(connection);
        }
        Some(mailbox)
    }

    fn flush(&mut self, connection: ConnectionId) {
        let Some(mailbox) = self.mailboxes.get_mut(&connection) else { return };
        let Some(frame) = mailbox.take_frame(connection) else { return };
        if mailbox.feed.is_some() && !mailbox.detached {
            self.close_feeds();
        }
        self.frames.push(frame);
    }

    fn close_feeds(&mut self) {
        for channel in self.channels.iter_mut().filter(|channel| !channel.text.is_empty()) {
            let mut text = take(&mut channel.text);
            if text.len() >= FRAME_BYTES {
                // A full frame is likely to be followed by another.
                channel.text.reserve(FRAME_BYTES + FRAME_BYTES / 16);
            }
            text.push(']');
            let to = channel.audience(&mut self.detached);
            if !to.is_empty() {
                self.frames.push(Frame { to: Recipients::Many(to), parts: vec![Part::Own(text)] });
            }
        }
        for connection in self.detached.drain(..) {
            if let Some(mailbox) = self.mailboxes.get_mut(&connection) {
                mailbox.detached = false;
                self.frames.extend(mailbox.take_frame(connection));
            }
        }
    }
}

impl Channel {
    fn set_member(&mut self, connection: ConnectionId, member: bool) {
        self.audience = None;
        if member {
            self.members.insert(connection);
        } else {
            self.members.remove(&connection);
        }
    }

    fn audience(&mut self, except: &mut [ConnectionId]) -> Arc<[ConnectionId]> {
        let all = self.audience.get_or_insert_with(|| self.members.iter().copied().collect());
        if except.is_empty() {
            return Arc::clone(all);
        }
        except.sort_unstable();
        all.iter().copied().filter(|member| except.binary_search(member).is_err()).collect()
    }
}

impl Mailbox {
    fn begin_packet(&mut self) -> &mut String {
        self.text.push(if self.is_empty() { '[' } else { ',' });
        &mut self.text
    }

    fn is_empty(&self) -> bool {
        self.text.is_empty() && self.parts.is_empty()
    }

    fn take_frame(&mut self, connection: ConnectionId) -> Option<Frame> {
        if self.is_empty() {
            return None;
        }
        self.text.push(']');
        self.parts.push(Part::Own(take(&mut self.text)));
        Some(Frame { to: Recipients::One(connection), parts: take(&mut self.parts) })
    }
}

/// Text that is already JSON.
pub(crate) struct Encoded<'a>(pub &'a str);

impl WriteJson for Encoded<'_> {
    fn write_json(&self, out: &mut String) {
        out.push_str(self.0);
    }
}

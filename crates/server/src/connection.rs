//! One client's socket, from the end of the handshake on.

use std::future::poll_fn;
use std::io::{self, IoSlice};
use std::mem::MaybeUninit;
use std::net::IpAddr;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use bytes::Bytes;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::time::{Instant, Sleep, sleep_until};
use tombolo_room::ConnectionId;
use tungstenite::protocol::frame::coding::{CloseCode, Control};

use crate::RoomHandle;
use crate::handle::Event;
use crate::link::{Link, LinkState, Phase};
use crate::lobby::Ticket;
use crate::websocket::{Compression, Decoder, Incoming, close_frame, control_frame};

/// How much of one client's input may wait for the room, so that a flood delays others by no more than this.
const MAX_UNPROCESSED: usize = 32 << 10;
const MESSAGE_OVERHEAD: usize = 512;
const UNANSWERED_PINGS: u8 = 3;
const MAX_WAITING_PONGS: u8 = 128;
/// How long a client has to take the close frame and answer it.
pub(crate) const CLOSING_TIME: Duration = Duration::from_secs(2);

/// A client that has just finished the handshake.
pub(crate) struct Arrival {
    pub address: IpAddr,
    pub compression: Compression,
    /// What it sent right behind its request.
    pub early_bytes: Bytes,
    /// Its place among those that have not logged in.
    pub ticket: Option<Ticket>,
}

/// Carries messages between a client and the room until either ends the connection.
pub(crate) async fn serve<S: AsyncRead + AsyncWrite + Unpin>(stream: S, arrival: Arrival, room: RoomHandle) {
    let Arrival { address, compression, early_bytes, ticket } = arrival;
    let (id, link, now) = (room.next_connection_id(), Arc::new(Link::default()), Instant::now());
    if !room.send(Event::Open { id, link: link.clone(), address, compression }) {
        return;
    }
    let mut connection = Connection {
        stream,
        id,
        decoder: Decoder::new(compression != Compression::None),
        ticket,
        opened: now,
        next_ping: now + room.settings().ping_interval,
        silent_spans: 0,
        waiting_pongs: 0,
        write_blocked: false,
        client_done: false,
        closing: false,
        room,
    };
    connection.decode(&early_bytes, &mut link.lock());
    drop(early_bytes);
    let mut timer = pin!(sleep_until(now));
    if let Err(cause) = poll_fn(|context| connection.poll(context, &mut link.lock(), timer.as_mut())).await {
        tracing::debug!("Connection {} from {address} ended: {cause}", id.0);
    }
}

struct Connection<S> {
    stream: S,
    id: ConnectionId,
    room: RoomHandle,
    decoder: Decoder,
    ticket: Option<Ticket>,
    opened: Instant,
    next_ping: Instant,
    silent_spans: u8,
    /// The pongs queued since the client last took any bytes.
    waiting_pongs: u8,
    write_blocked: bool,
    /// Nothing more is to be read.
    client_done: bool,
    /// The timer now counts down [`CLOSING_TIME`].
    closing: bool,
}

impl<S> Drop for Connection<S> {
    fn drop(&mut self) {
        self.room.send(Event::Close(self.id));
    }
}

impl<S: AsyncRead + AsyncWrite + Unpin> Connection<S> {
    fn poll(
        &mut self,
        context: &mut Context,
        link: &mut LinkState,
        mut timer: Pin<&mut Sleep>,
    ) -> Poll<io::Result<()>> {
        if link.phase == Phase::Dropped {
            return Poll::Ready(Ok(()));
        }
        if link.logged_in {
            self.ticket = None;
        }
        link.waker.get_or_insert_with(|| context.waker().clone());
        while timer.as_mut().poll(context).is_ready() {
            let next = self.on_timer(link)?;
            timer.as_mut().reset(next);
        }
        let flushed = loop {
            let flushed = self.poll_write(context, link)?.is_ready();
            if self.poll_read(context, link)?.is_pending() {
                break flushed;
            }
        };
        if link.phase == Phase::Closing && !self.closing {
            self.closing = true;
            timer.reset(Instant::now() + CLOSING_TIME);
            context.waker().wake_by_ref();
        }
        if flushed && self.client_done { Pin::new(&mut self.stream).poll_shutdown(context) } else { Poll::Pending }
    }

    /// Returns when to be called again.
    fn on_timer(&mut self, link: &mut LinkState) -> io::Result<Instant> {
        let (now, settings) = (Instant::now(), self.room.settings());
        if self.closing {
            return Err(io::Error::other("the client did not finish closing"));
        }
        if now >= self.next_ping {
            // While the room is behind, the answers to our pings lie unread.
            self.silent_spans = if link.paused { 0 } else { self.silent_spans + 1 };
            if self.silent_spans > UNANSWERED_PINGS {
                return Err(io::Error::other("the client does not answer pings"));
            }
            link.push(control_frame(Control::Ping, b"ping"));
            self.next_ping = now + settings.ping_interval;
        }
        match self.opened.checked_add(settings.login_timeout).filter(|_| !link.logged_in) {
            Some(deadline) if now < deadline => return Ok(deadline.min(self.next_ping)),
            Some(_) => link.close(close_frame(CloseCode::Policy, "no login in time")),
            None => {}
        }
        Ok(self.next_ping)
    }

    /// Ready when nothing is left to write.
    fn poll_write(&mut self, context: &mut Context, link: &mut LinkState) -> Poll<io::Result<()>> {
        while link.backlog() > 0 {
            let mut slices = [IoSlice::new(&[]); 128];
            let outcome = Pin::new(&mut self.stream).poll_write_vectored(context, link.front(&mut slices))?;
            let was_blocked = std::mem::replace(&mut self.write_blocked, outcome.is_pending());
            let written = ready!(outcome);
            if written == 0 {
                return Poll::Ready(Err(io::ErrorKind::WriteZero.into()));
            }
            // A client on a slow line is alive, though our ping is still behind a long download.
            if was_blocked {
                self.silent_spans = 0;
            }
            self.room.traffic().sent_bytes.add(written);
            self.waiting_pongs = 0;
            link.advance(written);
        }
        Pin::new(&mut self.stream).poll_flush(context)
    }

    /// Ready when something was read.
    fn poll_read(&mut self, context: &mut Context, link: &mut LinkState) -> Poll<io::Result<()>> {
        link.paused = link.unprocessed > MAX_UNPROCESSED;
        if self.client_done || link.paused {
            return Poll::Pending;
        }
        let mut space = [MaybeUninit::uninit(); 16 << 10];
        let mut buffer = ReadBuf::uninit(&mut space);
        ready!(Pin::new(&mut self.stream).poll_read(context, &mut buffer))?;
        if buffer.filled().is_empty() {
            return Poll::Ready(Err(io::ErrorKind::UnexpectedEof.into()));
        }
        self.silent_spans = 0;
        self.room.traffic().received_bytes.add(buffer.filled().len());
        self.decode(buffer.filled(), link);
        Poll::Ready(Ok(()))
    }

    fn decode(&mut self, mut bytes: &[u8], link: &mut LinkState) {
        let settings = self.room.settings();
        let limit = if link.logged_in { settings.max_message } else { settings.max_message / 4 };
        let farewell = loop {
            let (size, message) = match self.decoder.next(&mut bytes, limit) {
                Ok(None) => return,
                Ok(Some(Incoming::Text(text))) => (text.len(), Ok(text)),
                Ok(Some(Incoming::Unusable(cause))) => (limit, Err(cause)),
                Ok(Some(Incoming::Ping(payload))) => {
                    // The standard lets pings go unanswered while earlier answers wait.
                    if self.waiting_pongs < MAX_WAITING_PONGS {
                        self.waiting_pongs += 1;
                        link.push(control_frame(Control::Pong, &payload));
                    }
                    continue;
                }
                Ok(Some(Incoming::Close)) => break close_frame(CloseCode::Normal, ""),
                Err(violation) => break close_frame(CloseCode::Protocol, violation.0),
            };
            if link.phase == Phase::Open {
                let cost = size + MESSAGE_OVERHEAD;
                link.unprocessed += cost;
                self.room.send(Event::Message { id: self.id, message, cost });
            }
        };
        link.close(farewell);
        self.client_done = true;
    }
}

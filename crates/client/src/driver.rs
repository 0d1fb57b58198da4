//! The client's own thread: connects, carries frames, and reconnects.

use std::path::Path;
use std::time::Duration;

use tokio::sync::mpsc::{self, UnboundedReceiver};
use tokio::time::{sleep, timeout};
use tombolo_protocol::server::Packet;
use tombolo_protocol::split_frame;

use crate::link::Link;
use crate::socket::{Dialer, Incoming, Outgoing, Reader};
use crate::{Address, Error, Event, Names, cache};

/// How long a closing client tries to send what is left.
const FAREWELL: Duration = Duration::from_secs(1);
/// A connection that ends sooner does not reset the backoff.
const STABLE: Duration = Duration::from_secs(10);

pub(crate) struct Redirect {
    pub address: Address,
    pub password: Option<String>,
}

enum End {
    Failed(Error),
    /// `None` when the client is dropped.
    Told(Option<Redirect>),
}

/// Runs until the sender of `redirects` is dropped.
pub(crate) async fn run(link: Link, dialer: Dialer, mut redirects: UnboundedReceiver<Redirect>) {
    let (first, longest) = {
        let config = &link.lock().config;
        (config.first_retry, config.longest_retry)
    };
    let mut delay = first;
    loop {
        let began = std::time::Instant::now();
        let end = connect(&link, &dialer, &mut redirects).await;
        if link.lock().hang_up() && began.elapsed() > STABLE {
            delay = first;
        }
        let redirect = match end {
            End::Told(redirect) => redirect,
            End::Failed(cause @ Error::Network(_)) => {
                // At random, so that a restarted server does not get all its clients back at once.
                let retry_in = delay / 1000 * rand::random_range(500..=1000);
                delay = delay.saturating_mul(2).min(longest);
                link.lock().events.push_back(Event::Disconnected { cause, retry_in });
                let Ok(redirect) = timeout(retry_in, redirects.recv()).await else { continue };
                redirect
            }
            End::Failed(error) => {
                link.lock().stop(error);
                redirects.recv().await
            }
        };
        let mut session = link.lock();
        let Some(Redirect { address, password }) = redirect else { return session.stop(Error::Closed) };
        (session.config.address, session.config.password, session.stopped) = (address, password, None);
        delay = first;
    }
}

async fn connect(link: &Link, dialer: &Dialer, redirects: &mut UnboundedReceiver<Redirect>) -> End {
    let address = link.lock().config.address.clone();
    let (reader, writer, is_tls) = tokio::select! {
        redirect = redirects.recv() => return End::Told(redirect),
        dialed = dialer.dial(&address) => match dialed {
            Ok(socket) => socket,
            Err(cause) => return End::Failed(Error::Network(format!("cannot connect to {address}: {cause}"))),
        },
    };
    let (frames, queue) = mpsc::unbounded_channel();
    {
        let mut session = link.lock();
        // A server that has shown a certificate never gets the password in the clear.
        session.config.address.tls = is_tls.then_some(true).or(address.tls);
        session.open(frames.clone());
    }
    let mut writing = std::pin::pin!(writer.run(queue));
    let mut reading = std::pin::pin!(read(link, reader, &frames));
    let end = tokio::select! {
        redirect = redirects.recv() => End::Told(redirect),
        error = &mut reading => End::Failed(error),
        written = &mut writing => return End::Failed(written.map_or_else(Error::network, |()| Error::Closed)),
    };
    _ = frames.send(Outgoing::Close);
    // Closing with input unread resets the connection, which can cost the server the last checks.
    let farewell = async {
        if writing.await.is_ok() && matches!(end, End::Told(_)) {
            reading.await;
        }
    };
    _ = timeout(FAREWELL, farewell).await;
    end
}

/// Returns why the connection has ended.
async fn read(link: &Link, mut reader: Reader, frames: &mpsc::UnboundedSender<Outgoing>) -> Error {
    let (patience, cache) = {
        let config = &link.lock().config;
        (config.patience, config.cache.clone())
    };
    let mut silent_spans = 0;
    loop {
        let handled = match reader.next() {
            Ok(Some(Incoming::Text(frame))) => receive(link, &frame, cache.as_deref()),
            Ok(Some(Incoming::Ping(payload))) => frames.send(Outgoing::Pong(payload)).map_err(Error::network),
            Ok(None) => tokio::select! {
                filled = reader.fill() => {
                    silent_spans = 0;
                    filled.map_err(Error::network)
                }
                () = sleep(patience / 4) => {
                    silent_spans = if link.lock().is_owed_an_answer() { silent_spans + 1 } else { 0 };
                    if silent_spans > 4 { Err(Error::network("the server has stopped answering")) } else { Ok(()) }
                }
            },
            Err(error) => Err(Error::network(error)),
        };
        if let Err(error) = handled {
            return error;
        }
    }
}

/// Decoding and the cache's files take long, so they are done before the game's thread can be kept waiting.
fn receive(link: &Link, frame: &str, cache: Option<&Path>) -> Result<(), Error> {
    let mut packets = Vec::new();
    for raw in split_frame(frame).map_err(|error| Error::Network(format!("the server sent no packets: {error}")))? {
        match Packet::decode(&raw) {
            Ok(Some(Packet::DataPackage(packages))) => {
                for (game, package) in packages.data.games {
                    cache.inspect(|folder| cache::store(folder, &package));
                    let names = Names::new(package);
                    link.lock().learn(game, names);
                }
            }
            Ok(Some(Packet::RoomInfo(info))) => {
                for (game, checksum) in &info.datapackage_checksums {
                    let is_known = link.lock().knows(game, Some(checksum));
                    let package = cache.filter(|_| !is_known).and_then(|folder| cache::load(folder, checksum));
                    if let Some(names) = package.map(Names::new) {
                        link.lock().learn(game.clone(), names);
                    }
                }
                packets.push(info.into());
            }
            Ok(packet) => packets.extend(packet),
            Err(error) => {
                let cmd = raw.cmd().unwrap_or_default();
                let problem = format!("the server sent an unreadable packet {cmd:?}: {error}");
                if matches!(&*cmd, "RoomInfo" | "Connected") {
                    return Err(Error::Network(problem));
                }
                link.lock().events.push_back(Event::Warning(problem));
            }
        }
    }
    // One frame is one step, so that a login is never seen without its items.
    let mut session = link.lock();
    packets.into_iter().try_for_each(|packet| session.receive(packet))
}

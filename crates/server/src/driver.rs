//! A room's loop: take all waiting input, store what it changed, and only then answer.

use std::ops::Range;
use std::time::{Duration, SystemTime};

use tokio::sync::mpsc;
use tokio::task::{JoinHandle, spawn_blocking};
use tokio::time::{Instant, sleep, sleep_until, timeout};
use tombolo_protocol::Value;
use tombolo_room::{ConnectionId, Frame, Part, Peer, Recipients, Record, Room};
use tombolo_store::{Problem, Store, StoreError};

use crate::connection::CLOSING_TIME;
use crate::fan_out::FanOut;
use crate::handle::{Event, Look};
use crate::websocket::Compression;
use crate::{LogLine, RoomHandle, ServerError, Settings};

/// A batch ends when its answers are this large, or it has taken this long. Every batch can cost a message for each
/// connection, so a crowded room has larger ones.
const BATCH_BYTES: usize = 4 << 20;
const BATCH_BYTES_PER_CONNECTION: usize = 4 << 10;
const BATCH_TIME: Duration = Duration::from_millis(100);
/// While clients take turns, a commit waits until this long after the start of the last one, to be shared by more.
const COMMIT_SPACING: Duration = Duration::from_millis(5);
const STORE_RETRY: Duration = Duration::from_millis(500);
/// A release would otherwise keep a terminal busy for longer than it keeps the room.
const FINDS_LOGGED_PER_BATCH: usize = 100;

/// Runs one room.
pub struct Driver {
    room: Room,
    store: Option<Box<dyn Store>>,
    on_console: Box<dyn FnMut(&str) + Send>,
    handle: RoomHandle,
    events: mpsc::UnboundedReceiver<Event>,
    fan_out: FanOut,
    started: SystemTime,
    /// Answers to messages that never reached the room.
    refusals: Vec<Frame>,
    looks: Vec<Look>,
    /// Whether a connection has come or gone in this batch.
    door_moved: bool,
    keeps_log: bool,
    traces_log: bool,
    /// When a batch may start after one that was stored, and the client that need not wait for that.
    next_commit: Option<(Instant, ConnectionId)>,
    stopping: bool,
}

/// A commit on another thread, which hands back what it took.
type Commit = JoinHandle<(Box<dyn Store>, Vec<Record>, Result<(), StoreError>)>;

impl Driver {
    /// A driver that stores nothing and discards the console's replies.
    pub fn new(room: Room, settings: Settings) -> Self {
        let (handle, events) = RoomHandle::new(settings);
        Self {
            room,
            store: None,
            on_console: Box::new(|_| {}),
            fan_out: FanOut::new(handle.clone()),
            handle,
            events,
            started: SystemTime::now(),
            refusals: Vec::new(),
            looks: Vec::new(),
            door_moved: false,
            keeps_log: false,
            traces_log: true,
            next_commit: None,
            stopping: false,
        }
    }

    /// Commits every change to `store` before anyone hears of it.
    pub fn with_store(mut self, store: impl Store + 'static) -> Self {
        self.store = Some(Box::new(store));
        self
    }

    /// Passes each reply to a console command to `on_console`.
    pub fn with_console(mut self, on_console: impl FnMut(&str) + Send + 'static) -> Self {
        self.on_console = Box::new(on_console);
        self
    }

    /// Keeps the latest lines of the room's log for [`RoomHandle::log`], after those of an earlier run.
    pub fn with_log(mut self, earlier: Vec<LogLine>) -> Self {
        self.handle.kept_log().resume(earlier);
        self.keeps_log = true;
        self
    }

    /// Leaves the room's log out of the process's own, as a host of many rooms wants. Failures still go there.
    pub fn quietly(mut self) -> Self {
        self.traces_log = false;
        self
    }

    /// The way to reach the room once it runs.
    pub fn handle(&self) -> RoomHandle {
        self.handle.clone()
    }

    /// Runs the room until [`RoomHandle::stop`], `/exit` or [`Settings::auto_shutdown`] ends it.
    pub async fn run(mut self) -> Result<(), ServerError> {
        let mut outcome = Ok(());
        while outcome.is_ok() && !self.stopping {
            let speaker = self.take_batch().await;
            outcome = self.answer(speaker).await;
        }
        self.handle.stop();
        self.see_clients_off().await;
        outcome?;
        if let Some(store) = self.store.take() {
            joined(spawn_blocking(|| store.close())).await?;
        }
        Ok(())
    }

    /// Returns the client whose message began the batch.
    async fn take_batch(&mut self) -> Option<ConnectionId> {
        let in_system_time = [self.room.next_tick(), self.shutdown_time()].into_iter().flatten().min();
        // The clock can be set, so a far deadline is looked at again from time to time.
        let wait = |time: SystemTime| time.duration_since(SystemTime::now()).unwrap_or_default().min(STORE_RETRY * 120);
        let alarm = in_system_time.map(|time| Instant::now() + wait(time)).into_iter().chain(self.fan_out.next_step());
        let mut next = match alarm.min() {
            Some(alarm) => {
                tokio::select! { biased; event = self.events.recv() => event, () = sleep_until(alarm) => None }
            }
            None => self.events.recv().await,
        };
        let speaker = if let Some(Event::Message { id, .. }) = next { Some(id) } else { None };
        if let Some((earliest, last_speaker)) = self.next_commit
            && speaker.is_some_and(|speaker| speaker != last_speaker)
            && Instant::now() < earliest
        {
            sleep_until(earliest).await;
        }
        let (began, now) = (Instant::now(), SystemTime::now());
        let max_bytes = BATCH_BYTES + BATCH_BYTES_PER_CONNECTION * self.fan_out.connections();
        while let Some(event) = next.take() {
            self.apply(event, now);
            if !self.stopping && self.room.pending_bytes() < max_bytes && began.elapsed() < BATCH_TIME {
                next = self.events.try_recv().ok();
            }
        }
        self.room.tick(now);
        if self.shutdown_time().is_some_and(|time| time <= now) {
            tracing::info!("Stopping, because nobody has checked a location for a while (auto_shutdown)");
            self.stopping = true;
        }
        speaker
    }

    fn shutdown_time(&self) -> Option<SystemTime> {
        let idle_limit = self.handle.settings().auto_shutdown?;
        self.room.last_activity().unwrap_or(self.started).max(self.started).checked_add(idle_limit)
    }

    fn apply(&mut self, event: Event, now: SystemTime) {
        self.door_moved |= matches!(event, Event::Open { .. } | Event::Close(_));
        match event {
            Event::Open { id, link, address, compression } => {
                self.fan_out.add(id, link, address, compression);
                self.room.open(id, Peer::new(address, compression != Compression::None), now);
            }
            Event::Message { id, message, cost } => self.receive(id, message, cost, now),
            Event::Close(id) => {
                self.fan_out.remove(id);
                self.room.close(id, now);
            }
            Event::Console(line) => self.room.console(&line, now),
            Event::Command(line, reply) => {
                let replies = self.room.command(&line, now);
                self.looks.push(Box::new(|_| _ = reply.send(replies)));
            }
            Event::Look(look) => self.looks.push(look),
            Event::Stop => self.stopping = true,
        }
    }

    fn receive(&mut self, id: ConnectionId, message: Result<String, String>, cost: usize, now: SystemTime) {
        match message {
            Ok(text) => {
                if self.handle.settings().log_network {
                    tracing::info!("From connection {}: {}", id.0, crate::network_log::shown(&text));
                }
                self.room.receive(id, &text, now);
            }
            Err(cause) => self.refusals.push(invalid_packet(id, cause)),
        }
        let Some(mut link) = self.fan_out.has_spoken(id).map(|link| link.lock()) else { return };
        link.unprocessed -= cost;
        link.logged_in = link.logged_in || self.room.is_logged_in(id);
        if link.paused {
            link.wake();
        }
    }

    async fn answer(&mut self, speaker: Option<ConnectionId>) -> Result<(), ServerError> {
        let mut output = self.room.take_output();
        output.frames.append(&mut self.refusals);
        let changed = std::mem::take(&mut self.door_moved) || !output.records.is_empty() || !output.log.is_empty();
        let commit = self.store.take_if(|_| !output.records.is_empty()).map(|store| commit(store, output.records));
        self.next_commit = speaker.filter(|_| commit.is_some()).map(|id| (Instant::now() + COMMIT_SPACING, id));
        // Compressing overlaps with the wait for the disk.
        let parcels = self.fan_out.pack(&output.frames);
        if let Some(commit) = commit {
            self.finish(commit).await?;
        }
        self.fan_out.deliver(parcels);
        self.fan_out.wake_if_due(Instant::now());

        self.log(output.log, output.finds);
        self.log_network(&output.frames);
        if changed {
            self.handle.announce_change();
        }
        output.console.iter().for_each(|line| (self.on_console)(line));
        self.looks.drain(..).for_each(|look| look(&self.room));
        self.stopping |= output.shutdown;
        if !self.events.is_empty() {
            tokio::task::yield_now().await;
        }
        Ok(())
    }

    /// The room is already ahead of the save, so it stands still until the same records have been stored.
    async fn finish(&mut self, mut attempt: Commit) -> Result<(), StoreError> {
        loop {
            let (store, records, outcome) = joined(attempt).await;
            let is_news = self.handle.set_store_failing(outcome.is_err());
            let Err(error) = outcome else {
                if is_news {
                    tracing::info!("Saving works again, and the room goes on");
                }
                self.handle.traffic().commits.add(1);
                self.store = Some(store);
                return Ok(());
            };
            self.handle.traffic().failed_commits.add(1);
            if self.stopping || self.handle.is_stopping() || matches!(error.problem, Problem::TakenOver) {
                return Err(error);
            } else if is_news {
                tracing::error!("The room is paused until it can save again: {error}");
            }
            self.fan_out.wake_if_due(Instant::now() + STORE_RETRY);
            sleep(STORE_RETRY).await;
            attempt = commit(store, records);
        }
    }

    fn log(&self, lines: Vec<String>, finds: Range<usize>) {
        let traced = self.traces_log && tracing::enabled!(tracing::Level::INFO);
        if !traced && !self.keeps_log {
            return;
        }
        let shown = self.room.history(finds.start).take(finds.len().min(FINDS_LOGGED_PER_BATCH));
        let lister = if self.traces_log { "`tombolo inspect --history`" } else { "the tracker" };
        let left_out = finds.len().saturating_sub(FINDS_LOGGED_PER_BATCH);
        let rest = (left_out > 0).then(|| format!("and {left_out} more, which {lister} lists"));
        for line in shown.map(|find| self.room.describe(&find).to_string()).chain(rest).chain(lines) {
            if traced {
                tracing::info!("{line}");
            }
            if self.keeps_log {
                self.handle.kept_log().add(line);
            }
        }
    }

    fn log_network(&self, frames: &[Frame]) {
        for frame in frames.iter().filter(|_| self.handle.settings().log_network) {
            let text = frame.text();
            match &frame.to[..] {
                [id] => tracing::info!("To connection {}: {}", id.0, crate::network_log::shown(&text)),
                many => tracing::info!("To {} connections: {}", many.len(), crate::network_log::shown(&text)),
            }
        }
    }

    async fn see_clients_off(&mut self) {
        self.fan_out.close_all();
        let all_gone = async {
            while self.fan_out.connections() > 0 {
                match self.events.recv().await {
                    Some(Event::Close(id)) => self.fan_out.remove(id),
                    Some(Event::Open { link, .. }) => link.lock().drop_now(),
                    Some(_) => {}
                    None => break,
                }
            }
        };
        _ = timeout(CLOSING_TIME, all_gone).await;
        self.events.close();
        while let Ok(event) = self.events.try_recv() {
            if let Event::Open { link, .. } = event {
                link.lock().drop_now();
            }
        }
    }
}

fn commit(mut store: Box<dyn Store>, records: Vec<Record>) -> Commit {
    spawn_blocking(move || {
        let outcome = store.commit(&records);
        (store, records, outcome)
    })
}

pub(crate) async fn joined<T>(task: JoinHandle<T>) -> T {
    match task.await.map_err(|error| error.try_into_panic()) {
        Ok(value) => value,
        Err(Ok(panic)) => std::panic::resume_unwind(panic),
        // Only a runtime that is shutting down cancels a blocking task, and it is about to drop this one too.
        Err(Err(_)) => std::future::pending().await,
    }
}

fn invalid_packet(id: ConnectionId, cause: String) -> Frame {
    let members = [
        ("cmd", "InvalidPacket".into()),
        ("type", "cmd".into()),
        ("original_cmd", Value::Null),
        ("text", cause.into()),
    ];
    Frame { to: Recipients::One(id), parts: vec![Part::Own(Value::list([Value::object(members)]).to_string())] }
}

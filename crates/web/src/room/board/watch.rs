//! Keeping one board for each room that is being looked at, and keeping it current.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use axum::body::Bytes;
use tokio::sync::OnceCell;
use tokio::time::{Instant, sleep_until, timeout};
use tombolo_hosting::LiveRoom;
use tombolo_server::RoomHandle;

use super::news::News;
use super::{Board, Revision};
use crate::room::console::Console;
use crate::room::visit::not_running;
use crate::shell::{Problem, blocking};

/// However many viewers there are, a room is asked for news no more often than this.
const LEAST_GAP: Duration = Duration::from_millis(100);
const FORGET_AFTER: Duration = Duration::from_secs(300);
/// An answer that is out of date is still given for this many times as long as it took to make.
const STALE_FACTOR: u32 = 20;

/// The boards of this process, by [`RoomHandle::instance`].
#[derive(Default)]
pub(in crate::room) struct Boards(Mutex<HashMap<u64, Arc<Kept>>>);

#[derive(Default)]
struct Kept {
    desk: OnceCell<Arc<tokio::sync::Mutex<Desk>>>,
    console: Console,
    is_used: AtomicBool,
}

/// One request at a time works at it, so that one room's viewers take one core at most.
struct Desk {
    board: Board,
    /// The room's count of changes that the board is level with.
    seen: Option<u64>,
    next_look: Instant,
    answers: HashMap<&'static str, Answer>,
}

struct Answer {
    bytes: Bytes,
    revision: Revision,
    good_until: Instant,
}

/// A room with its board.
#[derive(Clone)]
pub(in crate::room) struct Watched {
    pub handle: RoomHandle,
    desk: Arc<tokio::sync::Mutex<Desk>>,
    kept: Arc<Kept>,
    _awake: Option<LiveRoom>,
}

impl Boards {
    /// `files` gives the seed's zip and whether it is a race, and is awaited only if the room has no board yet.
    pub async fn watch(
        self: &Arc<Self>,
        room: &RoomHandle,
        files: impl Future<Output = Result<(Bytes, bool), Problem>>,
    ) -> Result<Watched, Problem> {
        let keep = || {
            tokio::spawn(self.clone().forget_later(room.clone()));
            Arc::default()
        };
        let kept = self.all().entry(room.instance()).or_insert_with(keep).clone();
        kept.is_used.store(true, Ordering::Relaxed);
        let furnish = async || {
            let (zip, race) = files.await?;
            let multiworld = room.look(|room| room.multiworld().clone()).await.ok_or_else(not_running)?;
            let board = blocking(move || Board::new(multiworld, zip, race)).await?;
            let desk = Desk { board, seen: None, next_look: Instant::now(), answers: HashMap::new() };
            Ok::<_, Problem>(Arc::new(desk.into()))
        };
        let desk = kept.desk.get_or_try_init(furnish).await?.clone();
        Ok(Watched { handle: room.clone(), desk, kept, _awake: None })
    }

    async fn forget_later(self: Arc<Self>, room: RoomHandle) {
        let is_wanted = |kept: &Arc<Kept>| kept.is_used.swap(false, Ordering::Relaxed) || Arc::strong_count(kept) > 1;
        while timeout(FORGET_AFTER, room.stopped()).await.is_err()
            && self.all().get(&room.instance()).is_some_and(is_wanted)
        {}
        self.all().remove(&room.instance());
    }

    fn all(&self) -> MutexGuard<'_, HashMap<u64, Arc<Kept>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Watched {
    /// Keeps a hosted room loaded for as long as this lives.
    pub fn holding(self, room: LiveRoom) -> Self {
        Self { _awake: Some(room), ..self }
    }

    pub fn console(&self) -> &Console {
        &self.kept.console
    }

    /// Reads the board, which then has all that the room had stored when this was called.
    pub async fn read<T: Send + 'static>(&self, read: impl FnOnce(&Board) -> T + Send + 'static) -> Result<T, Problem> {
        self.work(|desk| read(&desk.board)).await
    }

    /// Like [`Watched::read`], with [`Board::outlook`] up to date.
    pub async fn read_with_logic<T: Send + 'static>(
        &self,
        read: impl FnOnce(&Board) -> T + Send + 'static,
    ) -> Result<T, Problem> {
        self.work(|desk| {
            desk.board.follow_logic();
            read(&desk.board)
        })
        .await
    }

    /// An answer that can be large and is the same for everyone. All who ask for `name` share one copy.
    pub async fn shared(
        &self,
        name: &'static str,
        make: impl FnOnce(&Board) -> String + Send + 'static,
    ) -> Result<Bytes, Problem> {
        self.work(move |Desk { board, answers, .. }| {
            let start = Instant::now();
            let is_good = |answer: &&Answer| answer.revision == board.revision || start < answer.good_until;
            if let Some(answer) = answers.get(name).filter(is_good) {
                return answer.bytes.clone();
            }
            let bytes = Bytes::from(make(board));
            // A small room's answers are always current.
            let cost = if bytes.len() < 1 << 18 { Duration::ZERO } else { start.elapsed() };
            let good_until = start + cost * STALE_FACTOR;
            answers.insert(name, Answer { bytes: bytes.clone(), revision: board.revision, good_until });
            bytes
        })
        .await
    }

    async fn work<T: Send + 'static>(&self, work: impl FnOnce(&mut Desk) -> T + Send + 'static) -> Result<T, Problem> {
        let changes = self.handle.changes();
        let wanted = Some(*changes.borrow());
        let mut desk = self.desk.clone().lock_owned().await;
        let mut update = None;
        if desk.seen < wanted {
            sleep_until(desk.next_look).await;
            desk.next_look = Instant::now() + LEAST_GAP;
            let (seen, known) = (*changes.borrow(), desk.board.known());
            let news = self.handle.look(move |room| News::gather(room, &known)).await;
            update = Some((seen, news.ok_or_else(not_running)?));
        }
        blocking(move || {
            if let Some((seen, news)) = update {
                desk.board.apply(news);
                desk.seen = Some(seen);
            }
            work(&mut desk)
        })
        .await
    }
}

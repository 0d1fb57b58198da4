//! An answer that is on its way.

use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use tokio::sync::oneshot;

use crate::Error;

/// The outcome of a request: await it, ask for it each frame, or block for it.
///
/// The request goes ahead whether or not its reply is kept.
#[derive(Debug)]
pub struct Reply<T>(Option<oneshot::Receiver<Result<T, Error>>>);

impl<T> Reply<T> {
    pub(crate) fn channel() -> (oneshot::Sender<Result<T, Error>>, Self) {
        let (sender, receiver) = oneshot::channel();
        (sender, Self(Some(receiver)))
    }

    /// The outcome, once, if it has come.
    pub fn try_take(&mut self) -> Option<Result<T, Error>> {
        self.wait_for(Duration::ZERO)
    }

    /// Blocks for the outcome for at most this long.
    pub fn wait_for(&mut self, timeout: Duration) -> Option<Result<T, Error>> {
        self.0.as_ref()?;
        block_on(self, timeout)
    }

    /// Blocks for the outcome, which may take as long as the server is away.
    pub fn wait(mut self) -> Result<T, Error> {
        self.wait_for(Duration::MAX).unwrap_or(Err(Error::Closed))
    }
}

impl<T> Future for Reply<T> {
    type Output = Result<T, Error>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        let Some(receiver) = &mut self.0 else { return Poll::Ready(Err(Error::Closed)) };
        let outcome = std::task::ready!(Pin::new(receiver).poll(context));
        self.0 = None;
        Poll::Ready(outcome.unwrap_or(Err(Error::Closed)))
    }
}

/// Drives a future that needs no runtime on the caller's thread.
pub(crate) fn block_on<F: Future>(future: F, timeout: Duration) -> Option<F::Output> {
    struct Unpark(Thread);
    impl Wake for Unpark {
        fn wake(self: Arc<Self>) {
            self.0.unpark();
        }
    }
    let (waker, began) = (Waker::from(Arc::new(Unpark(thread::current()))), Instant::now());
    // If the caller is itself a task, its budget must not make a ready future seem pending.
    let mut future = pin!(tokio::task::unconstrained(future));
    loop {
        if let Poll::Ready(output) = future.as_mut().poll(&mut Context::from_waker(&waker)) {
            return Some(output);
        }
        thread::park_timeout(timeout.checked_sub(began.elapsed()).filter(|left| !left.is_zero())?);
    }
}

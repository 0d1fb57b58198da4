//! Keeps one address from taking every worker, or all the memory for uploads.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::shell::subscriber;

/// How many of one address's uploads are handled at once.
const AT_ONCE: usize = 2;

#[derive(Default)]
pub(super) struct Turns(Mutex<HashMap<IpAddr, Weak<Semaphore>>>);

impl Turns {
    /// Waits behind the address's earlier uploads.
    pub(super) async fn take(&self, address: IpAddr) -> Option<OwnedSemaphorePermit> {
        self.line_of(subscriber(address)).acquire_owned().await.ok()
    }

    fn line_of(&self, subscriber: IpAddr) -> Arc<Semaphore> {
        let mut lines = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        lines.get(&subscriber).and_then(Weak::upgrade).unwrap_or_else(|| {
            let line = Arc::new(Semaphore::new(AT_ONCE));
            lines.retain(|_, line| line.strong_count() > 0);
            lines.insert(subscriber, Arc::downgrade(&line));
            line
        })
    }
}

//! A process that serves one room.

use std::io;

use crate::{Driver, Listener, ServerError};

/// Serves one room until it stops, which Ctrl-C, SIGTERM and the closing of its window also ask it to.
///
/// Sockets and the room share the calling thread, which costs the least CPU; only commits run on another.
pub fn run(driver: Driver, listener: Listener) -> Result<(), ServerError> {
    raise_file_limit();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(ServerError::Runtime)?;
    runtime.block_on(async {
        let room = driver.handle();
        let stop_request = stop_request()?;
        let listening = listener.serve(room.clone());
        let front = tokio::spawn(async move {
            let outcome = tokio::select! { outcome = listening => outcome, () = stop_request => Ok(()) };
            room.stop();
            outcome
        });
        // As a task, the room takes its turn behind the sockets that were ready with it, which fills its batches.
        crate::driver::joined(tokio::spawn(driver.run())).await?;
        crate::driver::joined(front).await
    })
}

/// Asks the system for more than the usual 1,024 open files, which are too few for a large room or for many.
pub fn raise_file_limit() {
    #[cfg(unix)]
    if let Err(error) = rlimit::increase_nofile_limit(1 << 20) {
        tracing::warn!("Cannot raise the limit on open files: {error}");
    }
}

/// Takes over Ctrl-C, SIGTERM and the closing of the window, and ends at the first. It needs a Tokio runtime.
pub fn stop_request() -> Result<impl Future<Output = ()>, ServerError> {
    signals().map_err(ServerError::Runtime)
}

#[cfg(unix)]
fn signals() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
    })
}

#[cfg(windows)]
fn signals() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close};
    let (mut interrupt, mut stop, mut close) = (ctrl_c()?, ctrl_break()?, ctrl_close()?);
    Ok(async move {
        tokio::select! { _ = interrupt.recv() => {}, _ = stop.recv() => {}, _ = close.recv() => {} }
    })
}

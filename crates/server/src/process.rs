//! A process that serves one room.

use std::io;

use crate::{Driver, Listener, ServerError};

/// Serves one room until it stops, which Ctrl-C, SIGTERM and the closing of its window also ask it to.
///
/// Sockets and the room share the calling thread, which costs the least CPU; only commits run on another.
pub fn run(driver: Driver, listener: Listener) -> Result<(), ServerError> {
    // The usual limit of 1,024 open files is too low for a large room.
    #[cfg(unix)]
    if let Err(error) = rlimit::increase_nofile_limit(1 << 20) {
        tracing::warn!("Cannot raise the limit on open files: {error}");
    }
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(ServerError::Runtime)?;
    runtime.block_on(async {
        let room = driver.handle();
        let stop_request = stop_request().map_err(ServerError::Runtime)?;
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

#[cfg(unix)]
fn stop_request() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
    })
}

#[cfg(windows)]
fn stop_request() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close};
    let (mut interrupt, mut stop, mut close) = (ctrl_c()?, ctrl_break()?, ctrl_close()?);
    Ok(async move {
        tokio::select! { _ = interrupt.recv() => {}, _ = stop.recv() => {}, _ = close.recv() => {} }
    })
}

//! Messages on standard error.

use tracing::Level;
use tracing::subscriber::{DefaultGuard, set_default};
use tracing_appender::non_blocking::{NonBlockingBuilder, WorkerGuard};
use tracing_subscriber::fmt::MakeWriter;

const WAITING_LINES: usize = 16_384;

/// Archipelago's names for the levels.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum LogLevel {
    Debug,
    Info,
    Warning,
    Error,
    Critical,
}

/// Logs this thread's messages until the guard is dropped.
pub fn start(level: Option<LogLevel>, with_time: bool) -> DefaultGuard {
    start_on(std::io::stderr, level, with_time)
}

/// Like [`start`], but drops lines sooner than wait for a terminal or pipe that has stopped reading.
pub fn start_detached(level: Option<LogLevel>, with_time: bool) -> (DefaultGuard, WorkerGuard) {
    let (writer, flusher) = NonBlockingBuilder::default().buffered_lines_limit(WAITING_LINES).finish(std::io::stderr());
    (start_on(writer, level, with_time), flusher)
}

fn start_on<W>(writer: W, level: Option<LogLevel>, with_time: bool) -> DefaultGuard
where
    W: for<'a> MakeWriter<'a> + Send + Sync + 'static,
{
    let level = match level.unwrap_or(LogLevel::Info) {
        LogLevel::Debug => Level::DEBUG,
        LogLevel::Info => Level::INFO,
        LogLevel::Warning => Level::WARN,
        LogLevel::Error | LogLevel::Critical => Level::ERROR,
    };
    // A log on a full disk must not end the program.
    let log = tracing_subscriber::fmt().with_writer(writer).log_internal_errors(false);
    let log = log.with_target(false).with_max_level(level);
    if with_time { set_default(log.finish()) } else { set_default(log.without_time().finish()) }
}

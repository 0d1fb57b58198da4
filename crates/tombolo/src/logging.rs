//! Messages on standard error.

use tracing::Level;
use tracing::subscriber::{DefaultGuard, set_default};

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
    let level = match level.unwrap_or(LogLevel::Info) {
        LogLevel::Debug => Level::DEBUG,
        LogLevel::Info => Level::INFO,
        LogLevel::Warning => Level::WARN,
        LogLevel::Error | LogLevel::Critical => Level::ERROR,
    };
    // A log on a full disk must not end the program.
    let log = tracing_subscriber::fmt().with_writer(std::io::stderr).log_internal_errors(false);
    let log = log.with_target(false).with_max_level(level);
    if with_time { set_default(log.finish()) } else { set_default(log.without_time().finish()) }
}

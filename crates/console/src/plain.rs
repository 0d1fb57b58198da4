//! Lines in and lines out, for scripts and screen readers.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::time::Duration;

use tombolo_client::{Error, Event, Reply};

use crate::commands::Outcome;
use crate::text::{BAD, Line};
use crate::{ConsoleError, Table};

/// How long the end of input waits for a server that is away.
const LAST_WAIT: Duration = Duration::from_secs(60);

/// Carries out each line of `input` and prints what happens, without colours. Each line sees the effect of the one
/// before. It returns at the end of input, once the server has confirmed everything, and fails if any line did.
pub fn plain(table: Table, input: impl Read + Send + 'static, output: impl Write) -> Result<(), ConsoleError> {
    let lines = crate::from_thread(BufReader::new(input).split(b'\n'));
    crate::block_on(Plain { table, output, sent: Vec::new(), failures: 0 }.run(lines))
}

struct Plain<W> {
    table: Table,
    output: W,
    sent: Vec<Reply<()>>,
    failures: usize,
}

impl<W: Write> Plain<W> {
    async fn run(mut self, mut input: tokio::sync::mpsc::Receiver<io::Result<Vec<u8>>>) -> Result<(), ConsoleError> {
        print(&mut self.output, &self.table.greeting())?;
        self.settle(false).await?;
        loop {
            let line = tokio::select! {
                event = self.table.client.next_event() => {
                    self.show(&event)?;
                    continue;
                }
                line = input.recv() => line.transpose()?,
            };
            let Some(line) = line else { break };
            match self.table.run(String::from_utf8_lossy(&line).trim_start_matches('\u{feff}')) {
                Outcome::Shown(lines) => print(&mut self.output, &lines)?,
                Outcome::Sent(reply) => self.sent.push(reply),
                Outcome::Failed(line) => self.fail(line)?,
                Outcome::Exit => break,
            }
            self.settle(false).await?;
        }
        tokio::time::timeout(LAST_WAIT, self.settle(true)).await.map_err(|_| ConsoleError::Unconfirmed)??;
        if self.failures == 0 { Ok(()) } else { Err(ConsoleError::FailedLines(self.failures)) }
    }

    /// Prints events until the server has handled every line. Before the last, going offline ends the wait too.
    async fn settle(&mut self, is_last: bool) -> Result<(), ConsoleError> {
        let mut confirmed = self.table.client.confirm();
        while is_last || self.table.client.is_connected() {
            tokio::select! {
                event = self.table.client.next_event() => self.show(&event)?,
                outcome = &mut confirmed => match outcome {
                    Err(error) if is_last => return Err(ConsoleError::Client(error)),
                    _ => break,
                },
            }
        }
        while let Some(event) = self.table.client.poll() {
            self.show(&event)?;
        }
        let news = self.table.catch_up();
        print(&mut self.output, &news)?;
        Ok(take_failures(&mut self.sent).into_iter().try_for_each(|line| self.fail(line))?)
    }

    fn show(&mut self, event: &Event) -> io::Result<()> {
        print(&mut self.output, &self.table.hear(event))
    }

    fn fail(&mut self, line: Line) -> io::Result<()> {
        self.failures += 1;
        print(&mut self.output, &[line])
    }
}

/// Removes the replies that have come, and words those that are errors.
pub(crate) fn take_failures(sent: &mut Vec<Reply<()>>) -> Vec<Line> {
    let mut errors: Vec<Error> = Vec::new();
    sent.retain_mut(|reply| reply.try_take().map(|outcome| errors.extend(outcome.err())).is_none());
    errors.into_iter().map(|error| Line::new(format!("That line failed: {error}."), BAD)).collect()
}

/// A reader that has seen enough, such as `head`, must not keep the remaining checks from being sent.
pub(crate) fn print(output: &mut impl Write, lines: &[Line]) -> io::Result<()> {
    match lines.iter().try_for_each(|line| writeln!(output, "{line}")).and_then(|()| output.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

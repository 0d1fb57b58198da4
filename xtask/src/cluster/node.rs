//! One `tombolo web`, on a loopback address of its own so that all can open the same room ports.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use tempfile::TempDir;

use super::{PATIENCE, Room};
use crate::programs::succeed;

pub struct Node {
    pub host: String,
    /// The host and port of its pages.
    web: String,
    command: Command,
    process: Child,
    _data: TempDir,
}

pub struct Answer(String);

impl Node {
    pub fn start(tombolo: &Path, number: u8, database: &str) -> Result<Self> {
        let (host, data) = (format!("127.0.0.{number}"), tempfile::tempdir()?);
        let mut command = Command::new(tombolo);
        command.args([
            "web",
            "--host",
            &host,
            "--port",
            "0",
            "--rate-limit",
            "0",
            "--node-address",
            &format!("{host}:0"),
        ]);
        command
            .args(["--database", database, "--lease", "3", "--room-ports", "23000-23099", "--data"])
            .arg(data.path());
        let process = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
        let mut node = Self { host, web: String::new(), command, process, _data: data };
        node.read_address().map(|()| node)
    }

    /// Waits for the process to end, and starts another. Returns how the first ended.
    pub fn restart(&mut self) -> Result<ExitStatus> {
        let status = self.process.wait()?;
        self.process = self.command.spawn()?;
        self.read_address().map(|()| status)
    }

    fn read_address(&mut self) -> Result<()> {
        let mut lines = BufReader::new(self.process.stdout.as_mut().context("the node has no output")?).lines();
        let address = |line: String| {
            let rest = line.split_once("http://")?.1;
            Some(rest.chars().take_while(|letter| letter.is_ascii_digit() || ".:".contains(*letter)).collect())
        };
        self.web = lines.by_ref().map_while(Result::ok).find_map(address).context("the node did not start")?;
        Ok(())
    }

    pub fn signal(&self, name: &str) -> Result<()> {
        succeed(Command::new("kill").args(["-s", name, &self.process.id().to_string()]))
    }

    /// The URL at which a client reaches a room through this node.
    pub fn socket(&self, room: &Room, by_path: bool) -> String {
        if by_path { format!("ws://{}/ws/{}", self.web, room.id) } else { format!("ws://{}:{}/", self.host, room.port) }
    }

    /// HTTP/1.0 has the answer end with the connection.
    pub fn ask(&self, method: &str, path: &str, json: &str) -> Result<Answer> {
        let (mut stream, mut answer) = (TcpStream::connect(&self.web)?, String::new());
        stream.set_read_timeout(Some(PATIENCE))?;
        let head = format!("Host: {}\r\nContent-Type: application/json\r\nContent-Length: {}", self.web, json.len());
        stream.write_all(format!("{method} {path} HTTP/1.0\r\n{head}\r\n\r\n{json}").as_bytes())?;
        stream.read_to_string(&mut answer)?;
        ensure!(answer.split(' ').nth(1).is_some_and(|status| status < "400"), "{method} {path}: {answer}");
        Ok(Answer(answer))
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

impl Answer {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.0.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }

    pub fn json(&self) -> Result<Value> {
        Ok(serde_json::from_str(self.0.split_once("\r\n\r\n").context("the answer has no body")?.1)?)
    }
}

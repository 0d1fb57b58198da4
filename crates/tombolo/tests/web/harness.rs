//! A running web host, and visitors with a cookie each.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;
use tombolo_multiworld::Archive;

pub struct Site {
    process: Child,
    pub address: String,
    pub data: TempDir,
}

impl Site {
    pub fn start(flags: &[&str]) -> Site {
        let data = tempfile::tempdir().unwrap();
        let (process, address) = launch(&data, flags);
        Site { process, address, data }
    }

    /// Kills it, and starts it again on the same data.
    pub fn restart(&mut self, flags: &[&str]) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
        (self.process, self.address) = launch(&self.data, flags);
    }

    /// Asks it to stop, as a service manager does, and starts it again on the same data.
    #[cfg(unix)]
    pub fn restart_gently(&mut self, flags: &[&str]) {
        Command::new("sh").args(["-c", &format!("kill -TERM {}", self.process.id())]).status().unwrap();
        assert!(self.process.wait().unwrap().success());
        (self.process, self.address) = launch(&self.data, flags);
    }

    pub fn visitor(&self) -> Visitor {
        Visitor { address: self.address.clone(), cookie: String::new() }
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

fn launch(data: &TempDir, flags: &[&str]) -> (Child, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tombolo"));
    command.args(["web", "--host", "127.0.0.1", "--port", "0", "--data", "."]).args(flags);
    if !flags.contains(&"--room-ports") {
        command.args(["--room-ports", "none"]);
    }
    command.current_dir(data.path()).env_remove("TOMBOLO_DATABASE").stdin(Stdio::null()).stdout(Stdio::piped());
    let (mut process, mut line) = (command.spawn().unwrap(), String::new());
    BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
    (process, line.trim().split_once("http://").expect("the address is printed").1.to_owned())
}

pub struct Visitor {
    address: String,
    cookie: String,
}

pub struct Answer {
    pub status: u16,
    head: String,
    pub bytes: Vec<u8>,
}

impl Visitor {
    pub fn send(&mut self, request: &str, headers: &[&str], body: &[u8]) -> Answer {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let (Visitor { address, cookie }, length) = (&*self, body.len());
        let headers: String = headers.iter().flat_map(|header| [header, "\r\n"]).collect();
        let head = format!(
            "{request} HTTP/1.0\r\nHost: {address}\r\nCookie: {cookie}\r\nContent-Length: {length}\r\n{headers}\r\n"
        );
        // A refusal can come before the whole request has gone.
        _ = stream.write_all(&[head.as_bytes(), body].concat());
        let mut bytes = Vec::new();
        _ = stream.read_to_end(&mut bytes);
        let end = bytes.windows(4).position(|four| four == b"\r\n\r\n").expect("there is an answer");
        let head = String::from_utf8(bytes.drain(..end + 4).collect()).unwrap();
        let answer = Answer { status: head[9..12].parse().unwrap(), head, bytes };
        if let Some((cookie, _)) = answer.header("set-cookie").split_once(';') {
            self.cookie = cookie.to_owned();
        }
        answer
    }

    pub fn get(&mut self, path: &str) -> Answer {
        self.send(&format!("GET {path}"), &[], &[])
    }

    pub fn post(&mut self, path: &str, fields: &[(&str, &str)]) -> Answer {
        let encoded = |text: &str| text.bytes().map(|byte| format!("%{byte:02X}")).collect::<String>();
        let body: Vec<_> = fields.iter().map(|(name, value)| format!("{}={}", encoded(name), encoded(value))).collect();
        self.send(
            &format!("POST {path}"),
            &["Content-Type: application/x-www-form-urlencoded"],
            body.join("&").as_bytes(),
        )
    }

    pub fn post_json(&mut self, path: &str, json: &Value) -> Answer {
        self.send(&format!("POST {path}"), &["Content-Type: application/json"], json.to_string().as_bytes())
    }

    pub fn upload(&mut self, path: &str, name: &str, content: impl AsRef<[u8]>) -> Answer {
        self.upload_all(path, &[(name, content.as_ref())])
    }

    pub fn upload_all(&mut self, path: &str, files: &[(&str, &[u8])]) -> Answer {
        let mut body = Vec::new();
        for (name, content) in files {
            let head = format!("--fence\r\nContent-Disposition: form-data; name=\"file\"; filename=\"{name}\"\r\n\r\n");
            body.extend([head.as_bytes(), content, b"\r\n"].concat());
        }
        body.extend(b"--fence--\r\n");
        self.send(&format!("POST {path}"), &["Content-Type: multipart/form-data; boundary=fence"], &body)
    }

    /// Asks until the answer holds `wanted`.
    pub fn wait_for(&mut self, path: &str, wanted: &str) -> String {
        for _ in 0..300 {
            let text = self.get(path).text();
            if text.contains(wanted) {
                return text;
            }
            std::thread::sleep(Duration::from_millis(200));
        }
        panic!("{path} never said {wanted:?}: {}", self.get(path).text())
    }

    /// Generates through the API, and returns the seed's id.
    pub fn generate(&mut self, request: &Value) -> String {
        let id = self.post_json("/api/generate", request).json()["encoded"].as_str().unwrap().to_owned();
        self.wait_for(&format!("/api/status/{id}"), "Generation done");
        id
    }
}

impl Answer {
    pub fn header(&self, name: &str) -> &str {
        let mut headers = self.head.lines().filter_map(|line| line.split_once(": "));
        headers.find(|(known, _)| known.eq_ignore_ascii_case(name)).map_or("", |(_, value)| value)
    }

    #[track_caller]
    pub fn location(&self) -> String {
        assert_eq!(self.status, 303, "{}", self.text());
        self.header("location").to_owned()
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.bytes).unwrap()
    }

    #[track_caller]
    pub fn assert(&self, status: u16, wanted: &str) {
        let text = self.text();
        assert!(
            self.status == status && text.contains(wanted),
            "wanted {status} {wanted:?}, got {}: {text}",
            self.status
        );
    }
}

/// The first address in a page that starts so.
#[track_caller]
pub fn link(page: &str, start: &str) -> String {
    let at = page.find(&format!("\"{start}")).unwrap_or_else(|| panic!("no {start} in {page}"));
    page[at + 1..].split('"').next().unwrap().to_owned()
}

pub fn player(name: &str) -> String {
    format!("name: {name}\ngame: ChecksFinder\nChecksFinder: {{}}\n")
}

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = Archive::new();
    files.iter().for_each(|(name, content)| archive.add(name, content).unwrap());
    archive.finish().unwrap()
}

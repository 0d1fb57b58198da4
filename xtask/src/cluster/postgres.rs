//! A PostgreSQL of our own on loopback, with a password and TLS.

use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

/// PostgreSQL will not run as root.
const STAND_IN: &str = "nobody";
/// Debian keeps the server's programs here, out of `PATH`.
const VERSIONS: &str = "/usr/lib/postgresql";

pub struct Postgres {
    folder: TempDir,
    programs: PathBuf,
    as_root: bool,
    port: u16,
    password: String,
}

impl Postgres {
    pub fn start() -> Result<Self> {
        let installed =
            fs::read_dir(VERSIONS).into_iter().flatten().flatten().map(|version| version.path().join("bin"));
        let server = Self {
            folder: tempfile::tempdir()?,
            programs: installed.filter(|programs| programs.join("initdb").exists()).max().unwrap_or_default(),
            as_root: output(Command::new("id").arg("-u"))? == "0",
            port: TcpListener::bind("127.0.0.1:0")?.local_addr()?.port(),
            password: format!("{:x}", RandomState::new().hash_one(0)),
        };
        fs::write(server.path("password"), &server.password)?;
        if server.as_root {
            output(Command::new("chown").args(["-R", STAND_IN]).arg(server.folder.path()))?;
        }
        let key = "req -x509 -days 1 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256";
        server.run(Path::new("openssl"), &format!("{key} -subj /CN=authority -keyout ca.key -out ca.pem"))?;
        let leaf = "-subj /CN=localhost -addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE";
        server.run(
            Path::new("openssl"),
            &format!("{key} {leaf} -CA ca.pem -CAkey ca.key -keyout server.key -out server.pem"),
        )?;
        let init = "-D data -U tombolo -A scram-sha-256 --pwfile password -E UTF8 --no-locale --no-sync";
        server.run(&server.programs.join("initdb"), init)?;
        let settings = format!(
            "listen_addresses = '127.0.0.1'\nport = {}\nunix_socket_directories = ''\nmax_connections = 200\n\
             ssl = on\nssl_cert_file = '../server.pem'\nssl_key_file = '../server.key'\n",
            server.port
        );
        fs::write(server.path("data/postgresql.auto.conf"), settings)?;
        server.control("start").map(|()| server)
    }

    pub fn url(&self) -> String {
        format!("postgres://tombolo:{}@127.0.0.1:{}/postgres", self.password, self.port)
    }

    /// The certificate that has signed the server's.
    pub fn authority(&self) -> PathBuf {
        self.path("ca.pem")
    }

    pub fn query(&self, sql: &str) -> Result<String> {
        output(Command::new(self.programs.join("psql")).args(["-XAtc", sql, &self.url()]))
    }

    /// An immediate stop writes nothing out, so the start recovers as after a crash.
    pub fn crash_and_restart(&self) -> Result<()> {
        self.control("stop -m immediate").and_then(|()| self.control("start"))
    }

    fn control(&self, action: &str) -> Result<()> {
        let outcome = self.run(&self.programs.join("pg_ctl"), &format!("-D data -l log -w {action}"));
        outcome.with_context(|| fs::read_to_string(self.path("log")).unwrap_or_default())
    }

    fn run(&self, program: &Path, arguments: &str) -> Result<()> {
        let mut command = Command::new(if self.as_root { Path::new("runuser") } else { program });
        if self.as_root {
            command.args(["-u", STAND_IN, "--"]).arg(program);
        }
        output(command.args(arguments.split(' ')).current_dir(&self.folder)).map(drop)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        _ = self.control("stop -m immediate");
    }
}

fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().to_owned();
    let output =
        command.stdin(Stdio::null()).output().with_context(|| format!("cannot start {program:?}; is it installed?"))?;
    ensure!(output.status.success(), "{program:?} failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?.trim().into())
}

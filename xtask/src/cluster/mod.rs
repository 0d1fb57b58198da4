//! Run three web hosts on PostgreSQL, and kill and pause the owner of a room.

mod node;
mod player;
mod postgres;

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use node::Node;
use player::{Connection, Players};
use postgres::Postgres;
use serde_json::{Map, Value, json};

use crate::programs::{Tombolo, cargo, succeed};

const PLAYERS: usize = 6;
const JOBS: usize = 6;
const PATIENCE: Duration = Duration::from_secs(60);

struct Cluster {
    nodes: Vec<Node>,
    postgres: Postgres,
}

struct Room {
    id: String,
    port: String,
}

pub fn run() -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "this needs Linux, for its many loopback addresses");
    let tombolo = Tombolo::build()?;
    let postgres = Postgres::start()?;
    succeed(
        cargo()
            .args(["test", "--workspace", "--test", "store", "--", "database::", "--include-ignored"])
            .env("TOMBOLO_TEST_POSTGRES", postgres.url())
            .env("TOMBOLO_TEST_POSTGRES_CA", postgres.authority()),
    )?;

    let url = format!("{}?sslmode=verify-ca&sslrootcert={}", postgres.url(), postgres.authority().display());
    let nodes = (1..=3).map(|number| Node::start(tombolo.path(), number, &url)).collect::<Result<_>>()?;
    let mut cluster = Cluster { nodes, postgres };
    let seed = cluster.generate()?;
    let room = cluster.open_room(&seed)?;
    let players = Players::start(PLAYERS);

    let owner = cluster
        .survives("the owner is killed", &room, &players, |cluster, owner| cluster.nodes[owner].signal("KILL"))?;
    cluster.nodes[owner].restart()?;
    cluster.survives_a_pause(&room, &players)?;
    let owner = cluster
        .survives("the owner is stopped", &room, &players, |cluster, owner| cluster.nodes[owner].signal("TERM"))?;
    ensure!(cluster.nodes[owner].restart()?.success(), "a node that was asked to stop failed");
    cluster.survives("PostgreSQL crashes", &room, &players, |cluster, _| cluster.postgres.crash_and_restart())?;

    let (checks, notes) = players.finish_and_compare(&cluster.nodes[0].socket(&room, true))?;
    cluster.trackers_show(&room, checks)?;
    println!("{checks} checks and {notes} changes to data storage were acknowledged; none is lost or doubled");
    Ok(())
}

impl Cluster {
    /// Queues jobs on all nodes, and returns the seed of one.
    fn generate(&self) -> Result<String> {
        let player = |number| {
            let name = player::name(number);
            (format!("{name}.yaml"), json!({ "name": name, "game": player::GAME, player::GAME: {} }))
        };
        let request = json!({ "weights": Map::from_iter((0..PLAYERS).map(player)) }).to_string();
        let mut jobs = Vec::new();
        for node in self.nodes.iter().cycle().take(JOBS) {
            jobs.push(
                node.ask("POST", "/api/generate", &request)?.json()?["encoded"].as_str().context("no job")?.to_owned(),
            );
        }
        for (job, node) in jobs.iter().zip(self.nodes.iter().cycle().skip(1)) {
            let path = format!("/api/status/{job}");
            eventually("a job is done", || Ok(node.ask("GET", &path, "")?.json()?["text"] == "Generation done"))?;
        }
        let taken_once = self.postgres.query("SELECT count(*) FROM jobs JOIN seeds USING (id) WHERE token = 1")?;
        ensure!(taken_once == JOBS.to_string(), "only {taken_once} of {JOBS} jobs were taken exactly once");
        println!("{JOBS} jobs were each taken once");
        jobs.pop().context("no job")
    }

    fn open_room(&self, seed: &str) -> Result<Room> {
        let answer = self.nodes[0].ask("POST", &format!("/new_room/{seed}"), "")?;
        let id = answer.header("location").and_then(|path| path.strip_prefix("/room/")).context("no room was made")?;
        let status = self.nodes[1].ask("GET", &format!("/api/room_status/{id}"), "")?.json()?;
        Ok(Room { id: id.into(), port: status["last_port"].to_string() })
    }

    /// The node that has the only room.
    fn owner(&self) -> Result<usize> {
        let address = self.postgres.query("SELECT address FROM rooms JOIN nodes ON nodes.id = rooms.node")?;
        self.nodes.iter().position(|node| address.starts_with(&node.host)).context("no node has the room")
    }

    /// Has everyone play through the other nodes while `mishap` befalls the owner, and returns which that was.
    fn survives(
        &mut self,
        what: &str,
        room: &Room,
        players: &Players,
        mishap: impl FnOnce(&mut Self, usize) -> Result<()>,
    ) -> Result<usize> {
        let owner = self.owner()?;
        let others = self.nodes.iter().enumerate().filter(|(index, _)| *index != owner);
        players.move_to(others.flat_map(|(_, node)| [false, true].map(|by_path| node.socket(room, by_path))).collect());
        players.play_on(2)?;
        ensure!(self.owner()? == owner, "the room moved before anything had happened");

        // The checks are under way as it happens.
        players.allow_checks(2);
        let began = Instant::now();
        mishap(self, owner)?;
        players.play_on(1).with_context(|| format!("after {what}"))?;
        println!("{what}: all play on after {:.1} s", began.elapsed().as_secs_f32());
        Ok(owner)
    }

    /// A client of the paused owner itself sends a change, which that node reads when it goes on.
    fn survives_a_pause(&mut self, room: &Room, players: &Players) -> Result<()> {
        let mut left_behind = Connection::open(&self.nodes[self.owner()?].socket(room, true), 0, PATIENCE)?;
        let paused =
            self.survives("the owner is paused", room, players, |cluster, owner| cluster.nodes[owner].signal("STOP"))?;
        ensure!(self.owner()? != paused, "the paused node still has the room");
        left_behind.send(player::note(player::REFUSED))?;
        self.nodes[paused].signal("CONT")?;
        ensure!(left_behind.until("SetReply").is_err(), "the former owner acknowledged a change");

        players.move_to([false, true].map(|by_path| self.nodes[paused].socket(room, by_path)).into());
        players.play_on(1).context("through the node that was paused")?;
        ensure!(self.owner()? != paused, "the paused node took the room back");
        println!("the paused node goes on: it stores nothing, and passes clients on");
        Ok(())
    }

    fn trackers_show(&self, room: &Room, checks: usize) -> Result<()> {
        let status = self.nodes[0].ask("GET", &format!("/api/room_status/{}", room.id), "")?.json()?;
        let path = format!("/api/tracker/{}", status["tracker"].as_str().context("the room has no tracker")?);
        eventually("every node's tracker shows all checks", || {
            let shown =
                |node: &Node| Ok(node.ask("GET", &path, "")?.json()?["total_checks_done"][0]["checks_done"].take());
            Ok(self.nodes.iter().map(shown).collect::<Result<Vec<Value>>>()?.iter().all(|shown| *shown == checks))
        })
    }
}

fn eventually(what: &str, mut condition: impl FnMut() -> Result<bool>) -> Result<()> {
    let began = Instant::now();
    while !condition()? {
        ensure!(began.elapsed() < PATIENCE, "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
    Ok(())
}

fn all_differ(values: impl ExactSizeIterator<Item = String>) -> bool {
    values.len() == BTreeSet::from_iter(values).len()
}

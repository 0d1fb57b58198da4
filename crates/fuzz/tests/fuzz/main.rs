//! Whole campaigns, whose workers are this program again.

mod drawing;
mod failures;
mod hooks;
mod meta;
mod reef;

use std::process::Command;
use std::sync::Arc;

use tempfile::TempDir;
use tombolo_fuzz::hooks::{Determinism, ItemLocationCount, Profile};
use tombolo_fuzz::{Campaign, FuzzError, Hook, Plan, Report};
use tombolo_games::Catalog;
use tombolo_options::{Options, Plando, PlayerFiles, Settings};

const WORKER: &str = "TOMBOLO_FUZZ_TEST_HOOKS";

fn catalog() -> Catalog {
    let mut catalog = Catalog::bundled();
    catalog.add(Arc::new(reef::Reef::new()));
    catalog
}

fn with_hooks<T>(names: &str, then: impl FnOnce(&[&dyn Hook]) -> T) -> T {
    let all: [&dyn Hook; 5] = [&Profile::default(), &ItemLocationCount, &Determinism, &hooks::Veto, &hooks::Lenient];
    then(&all.into_iter().filter(|hook| names.contains(hook.name())).collect::<Vec<_>>())
}

#[test]
#[ignore = "the other tests start this as their worker"]
fn worker() {
    if let Ok(names) = std::env::var(WORKER) {
        with_hooks(&names, |hooks| tombolo_fuzz::work(&catalog(), hooks)).unwrap();
    }
}

/// A plan for the game Reef, in a folder of its own.
struct Trial {
    plan: Plan,
    folder: TempDir,
    hooks: &'static str,
}

impl Trial {
    fn new(runs: u64, meta: &str) -> Self {
        let (mut plan, folder) = (Plan::new(runs, 1), tempfile::tempdir().unwrap());
        std::fs::write(folder.path().join("meta.yaml"), meta).unwrap();
        plan.games = vec!["Reef".into()];
        plan.jobs = 2.try_into().unwrap();
        (plan.timeout, plan.shrink_time) = (None, Some(std::time::Duration::MAX));
        (plan.meta, plan.output) = (Some(folder.path().join("meta.yaml")), folder.path().join("out"));
        Self { plan, folder, hooks: "" }
    }

    fn try_run(&self) -> Result<Report, FuzzError> {
        let worker = || {
            let mut command = Command::new(std::env::current_exe().unwrap());
            command.args(["--exact", "worker", "--ignored", "--nocapture"]).env(WORKER, self.hooks);
            command.env("RUST_BACKTRACE", "0").current_dir(&self.folder);
            command
        };
        with_hooks(self.hooks, |hooks| Campaign::new(self.plan.clone(), &catalog())?.run(&worker, hooks, &()))
    }

    fn run(&self) -> Report {
        self.try_run().unwrap()
    }

    /// Every run's options, read back from the files that are kept.
    fn drawn(&mut self) -> Vec<Vec<Options>> {
        (self.hooks, self.plan.shrink_time, self.plan.skip_output) = ("veto", None, true);
        let report = self.run();
        assert_eq!(report.stats.failure, self.plan.runs, "{report}");
        let (catalog, mut settings) = (catalog(), Settings::default());
        settings.plando = Plando::all();
        let read = |run: u64| {
            let games = std::fs::read_dir(self.plan.output.join("error")).unwrap();
            let folder = games.map(|game| game.unwrap().path().join(format!("{run}/players"))).find(|it| it.exists());
            let rolled = PlayerFiles::read_folder(folder.unwrap()).roll(&catalog, &settings).unwrap();
            rolled.players.into_iter().map(|player| player.options).collect()
        };
        (0..self.plan.runs).map(read).collect()
    }
}

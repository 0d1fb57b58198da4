//! A Python game as the catalog holds it.

use std::any::Any;
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::{Value as Json, json};
use tombolo_games::{Context, Draft, Game, GameError, GameInfo};
use tombolo_logic::{Classification, ItemIdx};
use tombolo_options::yaml::{Node, Value};
use tombolo_options::{Chosen, Kind, OptionReader, OptionValue, Problem, Verdict};

use crate::index::Description;
use crate::process::Interpreter;
use crate::values::{decode, encode_chosen};

/// Whether a game's worlds are built in a [`Session`](crate::Session), and not on a [`Draft`].
pub fn is_python(game: &dyn Game) -> bool {
    PythonGame::of(game).is_some()
}

pub(crate) struct PythonGame {
    info: GameInfo,
    pub home: Arc<Home>,
}

/// Where a game's code is, and who runs it.
pub(crate) struct Home {
    pub interpreter: Arc<Interpreter>,
    pub source: PathBuf,
    game: String,
    kinds: IndexMap<String, Kind>,
}

impl PythonGame {
    pub fn new(description: Description, source: PathBuf, interpreter: Arc<Interpreter>) -> Self {
        let mut schema = description.schema();
        let kinds = schema.options().map(|option| (option.name.clone(), option.kind.clone())).collect();
        let home = Arc::new(Home { interpreter, source, game: schema.name.clone(), kinds });
        schema.reader = Some(home.clone());
        Self { info: description.into_info(schema), home }
    }

    pub fn of(game: &dyn Game) -> Option<&Self> {
        (game as &dyn Any).downcast_ref()
    }

    fn refuse(&self) -> Result<(), GameError> {
        Err(GameError::Other(format!("{} is written in Python, so only a generation can build it", self.info.name())))
    }
}

impl Game for PythonGame {
    fn info(&self) -> &GameInfo {
        &self.info
    }

    fn classify(&self, _: &mut Context, _: ItemIdx) -> Classification {
        Classification::FILLER
    }

    fn filler(&self, _: &mut Context) -> ItemIdx {
        ItemIdx::new(0)
    }

    fn create_regions(&self, _: &mut Draft) -> Result<(), GameError> {
        self.refuse()
    }

    fn create_items(&self, _: &mut Draft) -> Result<(), GameError> {
        self.refuse()
    }

    fn set_rules(&self, _: &mut Draft) -> Result<(), GameError> {
        self.refuse()
    }
}

#[derive(Deserialize)]
struct Answer {
    #[serde(default)]
    value: Json,
    error: Option<String>,
    #[serde(default)]
    warnings: Vec<String>,
}

impl OptionReader for Home {
    fn read(&self, chosen: &Chosen) -> Result<Vec<Verdict>, Problem> {
        let source = self.source.to_string_lossy();
        let request = json!({ "source": source, "game": self.game, "chosen": encode_chosen(chosen) });
        let answers: Vec<Answer> = self.interpreter.borrow(|python| python.ask("read_options", request))?;
        let verdict = |(answer, (name, _)): (Answer, &(String, _))| Verdict {
            value: answer.error.map_or_else(|| Ok(typed(self.kinds.get(name), decode(&answer.value))), Err),
            warnings: answer.warnings,
        };
        Ok(answers.into_iter().zip(&chosen.values).map(verdict).collect())
    }
}

impl fmt::Debug for Home {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.source.fmt(f)
    }
}

/// An option class may hold anything, so a value has its kind's form only where it fits.
fn typed(kind: Option<&Kind>, node: Node) -> OptionValue {
    let name = |node: &Node| node.as_str().map(str::to_owned);
    let usual = kind.and_then(|kind| match (kind, node.value()) {
        (Kind::Toggle, &Value::Bool(on)) => Some(OptionValue::Toggle(on)),
        (_, &Value::Int(number)) => Some(match kind.choices().and_then(|choices| choices.name(number)) {
            Some(name) => OptionValue::Choice { name: name.to_owned(), number },
            None => OptionValue::Number(number),
        }),
        (_, Value::Text(text)) => Some(OptionValue::Text(text.to_string())),
        (Kind::Set(_), Value::List(items)) => items.iter().map(name).collect::<Option<_>>().map(OptionValue::Set),
        (_, Value::List(items)) => Some(OptionValue::List(items.to_vec())),
        (Kind::Counter(_), Value::Map(entries)) => {
            let counts = entries.iter().map(|(key, count)| name(key).zip(count.as_int()));
            counts.collect::<Option<_>>().map(OptionValue::Counter)
        }
        (_, Value::Map(entries)) => Some(OptionValue::Dict(entries.to_vec())),
        _ => None,
    });
    usual.unwrap_or(OptionValue::Raw(node))
}

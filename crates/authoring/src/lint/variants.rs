//! The sets of options to try.

use indexmap::IndexSet;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use tombolo_games::Random;
use tombolo_options::yaml::Node;
use tombolo_options::{GameSchema, Keys, Kind, OptionDef};

use crate::Subject;

/// A range with no more values than this has them all tried; a collection has so many of its keys tried alone.
const FEW: usize = 8;

/// The options that differ from the defaults.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Variant(pub Vec<(String, Node)>);

impl Variant {
    pub fn values(&self) -> impl Iterator<Item = (&str, Node)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.clone()))
    }

    pub fn includes(&self, other: &Self) -> bool {
        other.0.iter().all(|setting| self.0.contains(setting))
    }

    pub fn without(&self, name: &str) -> Self {
        Self(self.0.iter().filter(|setting| setting.0 != name).cloned().collect())
    }
}

impl std::fmt::Display for Variant {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let settings: Vec<_> = self.0.iter().map(|(name, value)| format!("`{name}: {value}`")).collect();
        f.write_str(&settings.join(" and "))
    }
}

/// The defaults, each other value alone, the presets, and then every combination if there are no more than `samples`,
/// or else that many at random.
pub(super) fn variants(subject: &Subject, samples: usize) -> IndexSet<Variant> {
    let domains = domains(subject);
    let mut variants = IndexSet::from([Variant::default()]);
    variants.extend(domains.iter().flatten().map(|setting| Variant(vec![setting.clone()])));
    variants.extend(subject.info().schema.presets.iter().map(|preset| Variant(preset.values.clone())));

    let combinations = domains.iter().fold(1, |count: usize, domain| count.saturating_mul(domain.len() + 1));
    if combinations <= samples {
        variants.extend((0..combinations).map(|mut number| {
            let pick = |domain: &Vec<(String, Node)>| {
                let digit = number % (domain.len() + 1);
                number /= domain.len() + 1;
                domain.get(digit).cloned()
            };
            Variant(domains.iter().filter_map(pick).collect())
        }));
    } else {
        let random = &mut Random::seed_from_u64(0);
        for _ in 0..samples {
            // An option with many values keeps its default often enough for other options to be seen beside it.
            let pick = |domain: &Vec<(String, Node)>| {
                let changes = random.random_range(0..=domain.len().min(3)) > 0;
                domain.choose(random).filter(|_| changes).cloned()
            };
            variants.insert(Variant(domains.iter().filter_map(pick).collect()));
        }
    }
    variants
}

/// For each of the game's own options, the settings to try besides its default.
fn domains(subject: &Subject) -> Vec<Vec<(String, Node)>> {
    let (common, defaults) = (GameSchema::new(""), subject.options(Variant::default().values()).ok());
    let domain = |option: &OptionDef| {
        let mut seen = Vec::from_iter(defaults.clone());
        let is_new = |value: &Node| {
            let options =
                subject.options([(&*option.name, value.clone())]).ok().filter(|options| !seen.contains(options));
            options.map(|options| seen.push(options)).is_some()
        };
        values(&option.kind).into_iter().filter(is_new).map(|value| (option.name.clone(), value)).collect::<Vec<_>>()
    };
    let own = subject.info().schema.options().filter(|option| common.option(&option.name).is_none());
    own.map(domain).filter(|domain| !domain.is_empty()).collect()
}

fn values(kind: &Kind) -> Vec<Node> {
    let listed = |keys: &Keys| match keys {
        Keys::Listed(keys) | Keys::ListedAnyCase(keys) => keys.clone(),
        _ => Vec::new(),
    };
    match kind {
        Kind::Toggle => vec![false.into(), true.into()],
        Kind::Range(range) => {
            let is_short = range.max.abs_diff(range.min) < FEW as u64;
            let numbers = if is_short { (range.min..=range.max).collect() } else { vec![range.min, range.max] };
            numbers
                .into_iter()
                .map(Node::from)
                .chain(range.names.iter().map(|(name, _)| name.as_str().into()))
                .collect()
        }
        Kind::Set(keys) | Kind::List(keys) => {
            let keys = listed(keys);
            let alone = keys.iter().take(FEW).map(|key| Node::list([key.as_str()]));
            [Node::list([""; 0])].into_iter().chain(alone).chain([Node::list(keys.clone())]).collect()
        }
        Kind::Counter(counter) => {
            let counts = [counter.min.unwrap_or(0), counter.max.unwrap_or(1)];
            counts.map(|count| Node::map(listed(&counter.keys).into_iter().map(|key| (key, count)))).into()
        }
        _ => kind.choices().iter().flat_map(|choices| &choices.values).map(|(name, _)| name.as_str().into()).collect(),
    }
}

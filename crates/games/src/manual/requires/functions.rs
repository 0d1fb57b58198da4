//! The functions that a `requires` may call.

use std::cmp::Ordering;

use tombolo_logic::{Counter, Rule};
use tombolo_options::{Kind, OptionDef, Problem};

use super::atom::{Amount, Atom, Operand, clamp};
use super::scan::Scanner;
use crate::manual::fields::{self, quoted};
use crate::manual::python;

/// Each comparison of `YamlCompare`, as an order and whether it is wanted. Longer signs come first.
const COMPARISONS: [(&str, Ordering, bool); 7] = [
    ("==", Ordering::Equal, true),
    ("!=", Ordering::Equal, false),
    (">=", Ordering::Less, false),
    ("<=", Ordering::Greater, false),
    ("=", Ordering::Equal, true),
    ("<", Ordering::Less, true),
    (">", Ordering::Greater, true),
];

impl<'a> Scanner<'a> {
    pub fn is_own(&self, function: &str) -> bool {
        self.words.own_functions.iter().any(|own| own == function)
    }

    /// The condition that a call stands for. `OptAll` is the scanner's own business.
    pub fn call(&mut self, function: &str, arguments: &str) -> Result<Atom, Problem> {
        if self.is_own(function) {
            let message = format!("this calls {}, a Python function of the game's own", quoted(function));
            self.python.push(self.node.error(message).with_help(python::ADVICE));
            return Ok(Atom::Fixed(Rule::Never));
        }
        let (text, places) = (arguments.trim(), self.words.places);
        self.is_always_read_from_left |= function == "canReachLocation";
        match function {
            "ItemValue" => self.item_value(text),
            "OptOne" if text.is_empty() => Ok(Atom::Fixed(Rule::Always)),
            "OptOne" => self.item(text.trim_matches('|'), true),
            "OptionCount" => self.option_count(text, Amount::Option),
            "OptionCountPercent" => self.option_count(text, Amount::OptionPercent),
            "YamlEnabled" | "YamlDisabled" => {
                if let Err(problem) = self.option(text) {
                    self.slip(problem)?;
                }
                Ok(Atom::Enabled(fields::identifier(text), function == "YamlEnabled"))
            }
            "YamlCompare" => self.compare(text.split(',').next().unwrap_or_default()),
            "CanReachLocation" | "canReachLocation" => {
                let is_known = places.locations.contains_key(text) || places.events.contains_key(text);
                let problem = || fields::unknown(self.node, "location", text, places.locations.keys());
                is_known.then(|| Atom::Reach(text.into())).ok_or_else(problem)
            }
            // The rest are Archipelago's own, which the newest release passes on.
            "CanReachRegion" if places.regions.contains_key(text) => Ok(Atom::Fixed(Rule::Region(text.into()))),
            "CanReachRegion" => Err(fields::unknown(self.node, "region", text, places.regions.keys())),
            "CanReachEntrance" if places.entrances.contains_key(text) => Ok(Atom::Fixed(Rule::Entrance(text.into()))),
            "CanReachEntrance" => Err(fields::unknown(self.node, "entrance", text, places.entrances.keys())),
            "True_" | "False_" => Ok(Atom::Fixed((function == "True_").into())),
            "Has" => self.have(text, Amount::Exactly(1), false),
            "HasGroup" | "HasGroupUnique" => {
                let items = self.words.items;
                let problem = || fields::unknown(self.node, "item category", text, items.categories.keys());
                let members = items.categories.get(text).ok_or_else(problem)?.iter();
                let names = members.filter_map(|kind| Some(items.all.get_index(kind.get())?.0.clone()));
                Ok(Atom::Fixed(Counter::total(format!("{text} items"), names).at_least(1)))
            }
            "HasAll" => Ok(Atom::Fixed(Rule::all(self.each(text)?))),
            "HasAny" | "HasFromList" | "HasFromListUnique" => Ok(Atom::Fixed(Rule::any(self.each(text)?))),
            _ => {
                let problem = self.node.error(format!("{} is not one of Manual's functions", quoted(function)));
                Err(problem.suggest(function, python::BUNDLED_FUNCTIONS))
            }
        }
    }

    fn each(&self, names: &str) -> Result<Vec<Rule>, Problem> {
        let things = &self.words.things;
        let rule = |name: &str| match things.get_key_value(name) {
            Some((name, _)) => Ok(Rule::has(name.clone())),
            None => Err(fields::unknown(self.node, "item or event", name, things.keys())),
        };
        names.split(',').map(str::trim).map(rule).collect()
    }

    fn misuse(&self, text: &str, example: &str) -> Problem {
        self.node
            .error(format!("the arguments {} do not fit", quoted(text)))
            .with_help(format!("write it as `{example}`"))
    }

    fn option(&self, name: &str) -> Result<&'a OptionDef, Problem> {
        let schema = self.words.schema;
        let problem = || fields::unknown(self.node, "option", name.trim(), schema.options().map(|option| &option.name));
        schema.option(&fields::identifier(name)).ok_or_else(problem)
    }

    fn item_value(&self, text: &str) -> Result<Atom, Problem> {
        let split = text.split_once(':').and_then(|(name, worth)| Some((name, worth.trim().parse().ok()?)));
        let (name, worth) = split.ok_or_else(|| self.misuse(text, "{ItemValue(Coins:12)}"))?;
        match self.words.values.get(fields::identifier(&name.to_lowercase()).as_str()) {
            Some(Some(counter)) => Ok(Atom::Fixed(counter.at_least(clamp(worth)))),
            Some(None) => {
                let problem = self.node.error(format!("the value {} is negative for some item", quoted(name)));
                Err(problem.with_help("finding an item must never close a way, so give it a value of 0 or more"))
            }
            None => Err(fields::unknown(self.node, "item value", name, self.words.values.keys())),
        }
    }

    fn option_count(&mut self, text: &str, amount: fn(String) -> Amount) -> Result<Atom, Problem> {
        let (item, option) = text.rsplit_once(',').ok_or_else(|| self.misuse(text, "{OptionCount(Item, option)}"))?;
        let option = self.option(option)?;
        if !matches!(option.kind, Kind::Toggle | Kind::Choice(_) | Kind::TextChoice(_) | Kind::Range(_)) {
            return Err(self.node.error(format!("the option `{}` is not a number", option.name)));
        }
        self.have(item.trim().trim_matches('|').trim(), amount(option.name.clone()), false)
    }

    fn compare(&self, text: &str) -> Result<Atom, Problem> {
        let split = COMPARISONS.iter().find_map(|&(sign, order, wanted)| Some((text.split_once(sign)?, order, wanted)));
        let ((name, value), order, wanted) = split.ok_or_else(|| self.misuse(text, "{YamlCompare(option >= 3)}"))?;
        let (option, value) = (self.option(name.trim_start_matches('!'))?, value.trim());
        let switch = [("true", 1), ("on", 1), ("yes", 1), ("false", 0)].map(|(name, number)| (name.to_owned(), number));
        let names = match &option.kind {
            Kind::Toggle => switch.to_vec(),
            Kind::Range(range) => range.names.clone(),
            Kind::Choice(choices) | Kind::TextChoice(choices) => [&choices.values[..], &choices.aliases].concat(),
            _ => return Err(self.node.error(format!("the option `{}` cannot be compared", option.name))),
        };
        let named = || names.iter().find(|(name, _)| *name == value.to_lowercase()).map(|(_, number)| *number);
        let value = match value.parse().ok().or_else(named).or_else(|| option.kind.choices()?.number(value)) {
            Some(number) => Operand::Number(number),
            None if matches!(option.kind, Kind::TextChoice(_)) && order.is_eq() => Operand::Text(value.to_owned()),
            None => {
                let problem = self.node.error(format!("the option `{}` has no value {}", option.name, quoted(value)));
                return Err(problem.suggest(value, names.iter().map(|(name, _)| name)));
            }
        };
        Ok(Atom::Compare { option: option.name.clone(), order, value, wanted: wanted != name.starts_with('!') })
    }
}

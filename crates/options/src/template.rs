//! A player file to start from.

use crate::problem::{printable, quoted};
use crate::read::plain_text;
use crate::yaml::Node;
use crate::{GameSchema, Keys, Kind, OptionDef, Problem, Range, Version, Visibility};

const WIDTH: usize = 110;

/// How a template writes the options that can have weights.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TemplateStyle {
    /// Every value with a weight.
    #[default]
    Weighted,
    /// One value, with the others in a comment.
    Plain,
}

impl GameSchema {
    /// A commented player file that rolls to the game's defaults, or to one of its presets.
    pub fn template(&self, style: TemplateStyle, preset: Option<&str>) -> Result<String, Problem> {
        let find = |name: &str| {
            self.presets.iter().find(|preset| preset.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
                Problem::error(format!("{} has no preset {}", self.name, quoted(name)))
                    .suggest(name, self.presets.iter().map(|preset| &preset.name))
            })
        };
        let preset = preset.map(find).transpose()?;
        let game = Node::from(self.name.as_str());
        let mut out = Lines::default();

        out.comment(0, &format!("A player file for {}. Try it with `tombolo check FILE`.", self.name));
        out.comment(0, &self.description);
        if preset.is_none() && !self.presets.is_empty() {
            let names: Vec<_> = self.presets.iter().map(|preset| preset.name.as_str()).collect();
            out.comment(0, &format!("Presets to start from instead, with `--preset NAME`: {}.", names.join(", ")));
        }
        if style == TemplateStyle::Weighted {
            out.comment(
                0,
                "The number after a value is its weight: one value of each option is drawn, in proportion \
                 to the weights, and 0 means never. To choose outright, write `option: value`.",
            );
        }
        out.line(0, "");
        out.comment(
            0,
            "At most 16 characters. {number} counts the slots with this name, and {player} is the slot's \
             number; in capitals, they leave out a 1.",
        );
        out.line(0, "name: Player{number}");
        let description = preset.map_or("The defaults", |preset| &preset.name);
        out.line(0, &format!("description: {}", Node::from(description)));
        out.line(0, &format!("game: {game}\nrequires:\n  version: {}", Version::ARCHIPELAGO));
        if self.version != Version::default() {
            out.line(2, &format!("game:\n    {game}: {}", self.version));
        }
        out.line(0, &format!("\n{game}:"));

        let chosen =
            |option: &OptionDef| preset?.values.iter().find(|(name, _)| *name == option.name).map(|(_, value)| value);
        for (heading, options) in self.option_groups(Visibility::TEMPLATE) {
            out.comment(2, &format!("===== {heading} ====="));
            out.line(0, "");
            options.into_iter().for_each(|option| out.option(option, chosen(option).unwrap_or(&option.default), style));
        }
        for option in self.options().filter(|option| !option.visibility.contains(Visibility::TEMPLATE)) {
            chosen(option).into_iter().for_each(|value| out.option(option, value, style));
        }
        Ok(out.0.trim_end().to_owned() + "\n")
    }
}

#[derive(Default)]
struct Lines(String);

impl Lines {
    fn line(&mut self, indent: usize, text: &str) {
        self.0 += &format!("{:indent$}{text}\n", "");
    }

    /// Keeps the text's own line breaks, and wraps long lines.
    fn comment(&mut self, indent: usize, text: &str) {
        // YAML ends a comment at the Unicode separators too.
        for line in printable(&text.trim().replace("\r\n", "\n").replace('\t', " "))
            .split_terminator(['\n', '\u{2028}', '\u{2029}'])
        {
            let mut rest = line.trim_end();
            while let Some(end) = rest[..rest.floor_char_boundary(WIDTH)].rfind(' ').filter(|_| rest.len() > WIDTH) {
                self.line(indent, format!("# {}", &rest[..end]).trim_end());
                rest = &rest[end + 1..];
            }
            self.line(indent, format!("# {rest}").trim_end());
        }
    }

    fn option(&mut self, option: &OptionDef, value: &Node, style: TemplateStyle) {
        let key = Node::from(option.name.as_str());
        self.comment(2, &option.doc);
        self.comment(2, &limits(&option.kind));
        let value = option.kind.usual_spelling(value);
        let mut offers: Vec<_> =
            option.kind.offers().into_iter().map(|(offer, number)| (Node::from(offer), number)).collect();
        if style == TemplateStyle::Weighted && option.kind.is_weighted() && value.as_name().is_some() {
            if !offers.iter().any(|(offer, _)| *offer == value) {
                offers.insert(0, (value.clone(), None));
            }
            self.line(2, &format!("{key}:"));
            for (offer, number) in offers {
                let note = number.map(|number| format!(" # stands for {number}")).unwrap_or_default();
                self.line(4, &format!("{offer}: {}{note}", if offer == value { 50 } else { 0 }));
            }
        } else {
            let names: Vec<_> = offers
                .iter()
                .map(|(offer, number)| match number {
                    Some(number) => format!("{} ({number})", plain_text(offer)),
                    None => plain_text(offer).into_owned(),
                })
                .collect();
            if !names.is_empty() {
                self.comment(2, &format!("Values: {}", names.join(", ")));
            }
            let value = match (&option.kind, value.as_str()) {
                (Kind::Toggle, Some(word @ ("true" | "false"))) => word.to_owned(),
                _ => value.to_string(),
            };
            self.line(2, &format!("{key}: {value}"));
        }
        self.line(0, "");
    }
}

impl Kind {
    /// A value as [`offers`](Self::offers) spells it. Toggles are text as in Archipelago's templates, which shared
    /// triggers expect.
    pub fn usual_spelling(&self, value: &Node) -> Node {
        let number = value.as_int().or(value.as_bool().map(i64::from));
        let name = match self {
            Kind::Toggle => number.map(|number| if number == 0 { "false" } else { "true" }),
            Kind::Range(range) => {
                range.names.iter().find(|(_, named)| Some(*named) == value.as_int()).map(|(name, _)| &**name)
            }
            _ => self.choices().and_then(|choices| {
                let by_number = value.as_int().and_then(|number| choices.name(number));
                by_number.or_else(|| choices.name(choices.number(&plain_text(value))?))
            }),
        };
        name.map_or_else(|| value.clone(), Node::from)
    }

    /// The values worth listing in a template or form, each with the number that it stands for in a range.
    pub fn offers(&self) -> Vec<(String, Option<i64>)> {
        let words: Vec<String> = match self {
            Kind::Toggle => vec!["false".into(), "true".into(), "random".into()],
            Kind::Range(Range { min, max, names }) => {
                let mut random = ["random", "random-low", "random-middle", "random-high"].map(String::from).to_vec();
                // Archipelago misreads a minus sign in this form.
                random.extend((*min >= 0).then(|| format!("random-range-{min}-{max}")));
                let named = names.iter().map(|(name, number)| (name.clone(), Some(*number)));
                return named.chain(random.into_iter().map(|form| (form, None))).collect();
            }
            _ if let Some(choices) = self.choices() => {
                let names = choices.values.iter().map(|(name, _)| name.clone());
                names.chain((!choices.values.is_empty()).then(|| "random".into())).collect()
            }
            _ => Vec::new(),
        };
        words.into_iter().map(|word| (word, None)).collect()
    }
}

fn limits(kind: &Kind) -> String {
    match kind {
        Kind::Range(range) => format!("Any number from {} to {}.", range.min, range.max),
        Kind::TextChoice(_) => "Other text is allowed too.".into(),
        Kind::PlandoBosses(_) => "To place bosses yourself, write `location-boss;location-boss;mode`.".into(),
        Kind::Set(keys) | Kind::List(keys) | Kind::Dict(keys) | Kind::Counter(crate::Counter { keys, .. }) => {
            match keys {
                Keys::Listed(names) | Keys::ListedAnyCase(names) => format!("Names: {}", names.join(", ")),
                _ => String::new(),
            }
        }
        _ => String::new(),
    }
}

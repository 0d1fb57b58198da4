//! Reading the fields that Manual's files have in common.

use tombolo_logic::Name;
use tombolo_options::yaml::{Node, Value};
use tombolo_options::{Options, Problem, Problems};

/// Python's idea of true.
pub(super) fn is_truthy(node: &Node) -> bool {
    match node.value() {
        Value::Null => false,
        Value::Bool(value) => *value,
        Value::Int(value) => *value != 0,
        Value::Float(value) => *value != 0.0,
        Value::Text(text) => !text.is_empty(),
        Value::List(items) | Value::Set(items) => !items.is_empty(),
        Value::Map(members) => !members.is_empty(),
    }
}

/// A field, unless it is absent, false, zero or empty.
pub(super) fn given<'a>(entry: &'a Node, key: &str) -> Option<&'a Node> {
    entry.get(key).filter(|node| is_truthy(node))
}

/// Whether a field is there and true.
pub(super) fn flag(entry: &Node, key: &str) -> bool {
    given(entry, key).is_some()
}

/// Text in quotes.
pub(super) fn text(node: &Node) -> Result<&Name, Problem> {
    if let Value::Text(text) = node.value() { Ok(text) } else { Err(expected(node, "text in double quotes")) }
}

/// A whole number, as Python's `int` would make one.
pub(super) fn integer(node: &Node) -> Result<i64, Problem> {
    match node.value() {
        Value::Bool(value) => Ok((*value).into()),
        Value::Float(value) => Ok(*value as i64),
        _ => node.to_int().map_err(|_| expected(node, "a whole number")),
    }
}

/// The members of an object. Null and an empty list have none.
pub(super) fn members(node: &Node) -> Result<&[(Node, Node)], Problem> {
    node.as_map().or((!is_truthy(node)).then_some(&[])).ok_or_else(|| expected(node, "an object in `{ }`"))
}

/// The members of a field that is an object.
pub(super) fn members_of<'a>(entry: &'a Node, key: &str) -> Result<&'a [(Node, Node)], Problem> {
    entry.get(key).map_or(Ok(&[]), members)
}

/// The elements of a field that is a list. A lone value is a list of one.
pub(super) fn elements<'a>(entry: &'a Node, key: &str) -> &'a [Node] {
    given(entry, key).map_or(&[], |node| node.as_list().unwrap_or(std::slice::from_ref(node)))
}

/// The names in a field that is a list.
pub(super) fn names(entry: &Node, key: &str) -> Result<Vec<Name>, Problem> {
    elements(entry, key).iter().map(|node| text(node).cloned()).collect()
}

/// A description, which may be a list of lines.
pub(super) fn prose(entry: &Node, key: &str) -> Option<String> {
    let lines: Vec<_> = elements(entry, key).iter().filter_map(Node::as_str).collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}

/// The error that something else should stand here.
pub(super) fn expected(node: &Node, what: &str) -> Problem {
    node.error(format!("expected {what}, found {}", quoted(node.span().text().lines().next().unwrap_or_default())))
}

/// The error that there is no `kind` of this name.
pub(super) fn unknown(
    node: &Node,
    kind: &str,
    name: &str,
    known: impl IntoIterator<Item = impl AsRef<str>>,
) -> Problem {
    node.error(format!("there is no {kind} called {}", quoted(name))).suggest(name, known)
}

/// Someone's text in backticks, shortened if it is long.
pub(super) fn quoted(text: &str) -> String {
    let shown = &text[..text.floor_char_boundary(100)];
    format!("`{shown}{}`", if shown.len() < text.len() { "…" } else { "" })
}

/// Warns of keys that look like slips of the pen. Other unknown keys are common, as notes or for a client.
pub(super) fn check_keys(entry: &Node, known: &[&str], problems: &mut Problems) {
    for (node, _) in entry.as_map().unwrap_or_default() {
        let Some(key) = node.as_str().filter(|key| !known.contains(key) && !key.starts_with(['_', '$'])) else {
            continue;
        };
        let is_near = |name: &&&str| {
            let edits = name.len() / 4;
            name.len().abs_diff(key.len()) <= edits && strsim::osa_distance(name, &key.to_lowercase()) <= edits.min(2)
        };
        if let Some(meant) = known.iter().find(is_near).filter(|meant| entry.get(meant).is_none()) {
            let warning = node.warning(format!("the key {} has no effect", quoted(key)));
            problems.push(warning.with_help(format!("did you mean `{meant}`?")));
        }
    }
}

/// A name as Manual makes it fit for Python, which is how player files spell an option.
pub(super) fn identifier(name: &str) -> String {
    const KEYWORDS: &str = "False None True and as assert async await break class continue def del elif else except \
        finally for from global if import in is lambda nonlocal not or pass raise return try while with yield";
    let name = name.trim();
    let needs_prefix = name.starts_with(char::is_numeric) || KEYWORDS.split(' ').any(|keyword| keyword == name);
    let letters = name.chars().map(|c| if c.is_alphanumeric() { c } else { '_' });
    needs_prefix.then_some('_').into_iter().chain(letters).collect()
}

/// Manual takes an option for enabled if it is above zero.
pub(super) fn is_enabled(options: &Options, name: &str) -> bool {
    options.get(name).is_some_and(|value| value.as_number().map_or_else(|| value.is_on(), |number| number > 0))
}

/// Options that must each be enabled, or disabled, for something to exist in a world.
#[derive(Clone, Default)]
pub(super) struct Gate(Vec<(Name, bool)>);

impl Gate {
    /// Reads an entry's `yaml_option`.
    pub fn read(entry: &Node) -> Result<Self, Problem> {
        let condition =
            |name: &Name| (identifier(name.strip_prefix('!').unwrap_or(name)).into(), !name.starts_with('!'));
        Ok(Self(names(entry, "yaml_option")?.iter().map(condition).collect()))
    }

    /// The gate that is open when all of these are.
    pub fn all<'a>(gates: impl IntoIterator<Item = &'a Gate>) -> Self {
        Self(gates.into_iter().flat_map(|gate| gate.0.iter().cloned()).collect())
    }

    pub fn is_open(&self, options: &Options) -> bool {
        self.0.iter().all(|(name, wanted)| is_enabled(options, name) == *wanted)
    }

    pub fn options(&self) -> impl Iterator<Item = &Name> {
        self.0.iter().map(|(name, _)| name)
    }
}

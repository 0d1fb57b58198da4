//! Deciding, without running it, whether a game's Python is only Manual's own.

mod framework;
mod hooks;
mod syntax;

use tombolo_options::yaml::Source;
use tombolo_options::{Problem, Problems};

use self::syntax::{Module, Statement};
use super::Refusal;
use super::fields::quoted;
use super::release::Release;
use crate::Files;

/// What to do about a game that needs Python.
pub(super) const ADVICE: &str = "to run the game's own Python, add `--archipelago DIR`";
/// The functions that Manual offers to a `requires`.
pub(super) const BUNDLED_FUNCTIONS: [&str; 10] = [
    "ItemValue",
    "OptOne",
    "OptAll",
    "OptionCount",
    "OptionCountPercent",
    "YamlEnabled",
    "YamlDisabled",
    "YamlCompare",
    "CanReachLocation",
    "canReachLocation",
];
const RULE_HOOKS: &str = "hooks/Rules.py";

/// What the Python of an acceptable game says.
pub(super) struct Python {
    /// Nothing if the game does not include Manual's code.
    pub release: Option<Release>,
    /// The functions of the game's own that a `requires` could call.
    pub own_functions: Vec<String>,
}

/// Refuses a game whose hooks do something, or whose copy of Manual is edited.
pub(super) fn inspect(files: &Files) -> Result<Python, Refusal> {
    let framework = read(files, framework::FILES.iter().map(|path| path.to_string()))?;
    let mut framework = parse(&framework)?;
    framework.retain(|module| module.statements.iter().any(|statement| !statement.is_blank()));
    let mut findings = Problems::default();
    framework.iter().for_each(|module| framework::check(module, &framework, &mut findings));

    let is_bundled = framework.iter().any(|module| module.path != "__init__.py");
    let is_called = |hook: &str| !is_bundled || framework.iter().any(|module| module.mentions(hook));
    let rules = framework.iter().find(|module| module.path == "Rules.py");
    let mut own_functions: Vec<_> = rules.into_iter().flat_map(framework::added_functions).map(str::to_owned).collect();

    // The hooks, and then each module of the game's own that they import.
    let mut paths = files.list("hooks")?;
    paths.retain(|path| hooks::FILES.contains(&path.as_str()));
    let mut done = 0;
    while done < paths.len() {
        let sources = read(files, paths[done..].iter().cloned())?;
        done = paths.len();
        for module in parse(&sources)? {
            hooks::check(&module, &is_called, &mut findings);
            let imported: Vec<_> = module.relative_imports().flat_map(|(_, paths)| paths).collect();
            for path in imported {
                if files.contains(&path) && !framework::is_manuals(&path) && !paths.contains(&path) {
                    paths.push(path);
                }
            }
            if module.path == RULE_HOOKS {
                own_functions.extend(rule_functions(&module, rules));
            }
        }
    }
    if findings.has_errors() {
        return Err(Refusal::NeedsPython(findings));
    }
    Ok(Python { release: is_bundled.then(|| framework::release(&framework)), own_functions })
}

/// The names that `hooks/Rules.py` offers, apart from stock functions and those for which Manual's own come first.
fn rule_functions(hooks: &Module, framework: Option<&Module>) -> Vec<String> {
    let is_hidden = |name: &str| match framework {
        Some(module) => module.statements.iter().any(|statement| statement.defined() == Some(name)),
        None => BUNDLED_FUNCTIONS.contains(&name),
    };
    let is_stock = |statement: &&Statement| {
        statement.defined().is_some_and(|name| BUNDLED_FUNCTIONS.contains(&name)) && framework::is_stock(statement)
    };
    let names = hooks.statements.iter().filter(|statement| !is_stock(statement)).flat_map(Statement::bound_names);
    // A class called `NameRule` answers to `Name` too.
    let names = names.flat_map(|name| [name, name.strip_suffix("Rule").unwrap_or(name)]);
    names.filter(|name| !is_hidden(name)).map(str::to_owned).collect()
}

fn read(files: &Files, paths: impl Iterator<Item = String>) -> Result<Vec<(String, Source)>, Problem> {
    paths.filter_map(|path| files.source(&path).map(|source| Some((path, source?))).transpose()).collect()
}

fn parse(sources: &[(String, Source)]) -> Result<Vec<Module<'_>>, Problem> {
    sources.iter().map(|(path, source)| Module::parse(path, source)).collect()
}

/// The error that `statement` is Python of the game's own.
fn finding(module: &Module, statement: &Statement, what: &str) -> Problem {
    let span = module.source.span(statement.start..module.source.text().len());
    let line = quoted(span.text().lines().next().unwrap_or_default());
    Problem::error(format!("{what}: {line}")).at(&span).with_help(ADVICE)
}

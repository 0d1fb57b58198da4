//! `requires`: what a file needs of the generator and the games.

use super::Run;
use crate::read::is_truthy;
use crate::yaml::Node;
use crate::{Plando, Problem, Version};

pub(super) fn check(requirements: &Node, run: &mut Run) {
    if !is_truthy(requirements) {
        return;
    }
    let given = |key| requirements.get(key).filter(|value| !value.is_null());
    let mut results = vec![requirements.to_map().map(drop)];
    results.extend(given("version").map(generator));
    results.extend(given("plando").map(|kinds| plando(kinds, run.plando)));
    match given("game").map_or(Ok(&[][..]), Node::to_map) {
        Ok(games) => {
            // A game that is not installed matters only if it is rolled.
            let installed = games.iter().filter_map(|(name, wanted)| Some((run.schema(name).ok()?, wanted)));
            results.extend(installed.map(|(schema, wanted)| game(&schema.name, schema.version, wanted)));
        }
        Err(problem) => results.push(Err(problem)),
    }
    let unknown = requirements.unknown_keys(&["version", "plando", "game"]).into_iter().map(Problem::into_warning);
    let problems = results.into_iter().filter_map(Result::err).chain(unknown);
    run.problems.extend(problems.map(|problem| problem.about("requires")));
}

fn version(node: &Node) -> Result<Version, Problem> {
    node.to_text()?.parse().map_err(|problem: Problem| problem.at(node.span()))
}

fn generator(node: &Node) -> Result<(), Problem> {
    let (wanted, ours) = (version(node)?, Version::ARCHIPELAGO);
    if wanted > ours {
        return Err(node
            .error(format!("this file needs Archipelago {wanted}, and this generator matches {ours}"))
            .with_help("update Tombolo, or lower the version if the file uses nothing newer"));
    }
    Ok(())
}

fn plando(node: &Node, allowed: Plando) -> Result<(), Problem> {
    let text = match node.as_list() {
        Some(kinds) => kinds.iter().map(Node::to_text).collect::<Result<Vec<_>, _>>()?.join(","),
        None => node.to_text()?,
    };
    let wanted: Plando = text.parse().map_err(|problem: Problem| problem.at(node.span()))?;
    if !allowed.contains(wanted) {
        return Err(node
            .error(format!("this file needs plando of {}, which is turned off", wanted - allowed))
            .with_help(format!("the host can allow it with `--plando \"{}\"`", allowed | wanted)));
    }
    Ok(())
}

fn game(name: &str, installed: Version, wanted: &Node) -> Result<(), Problem> {
    let (min, max) =
        if wanted.as_map().is_some() { (wanted.get("min"), wanted.get("max")) } else { (Some(wanted), None) };
    for (bound, wrong_way, words) in
        [(min, std::cmp::Ordering::Less, "later"), (max, std::cmp::Ordering::Greater, "earlier")]
    {
        let Some(node) = bound else { continue };
        let bound = version(node)?;
        if installed.cmp(&bound) == wrong_way {
            return Err(node
                .error(format!("this file needs {name} {bound} or {words}, and {installed} is installed"))
                .with_help("install that version, or start again from a template of this one"));
        }
    }
    Ok(())
}

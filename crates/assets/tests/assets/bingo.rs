use std::collections::BTreeSet;

use tombolo_assets::Seed;
use tombolo_assets::bingo::{Card, Goals};

const GOALS: &str = include_str!("../../../../examples/stages/goals.txt");

fn card(goals: &str, name: &str) -> Card {
    Goals::parse(goals.as_bytes()).unwrap().card(name.parse().unwrap(), 5).unwrap()
}

/// Players on different releases race each other, so these values must never change.
#[test]
fn a_name_gives_the_same_seed_and_card_for_good() {
    assert_eq!("Link".parse::<Seed>().unwrap().to_string(), "3CF89CB47FDDE7E9");
    let goals = Goals::parse(b"a\nb\nc\nd\ne\nf\ng\nh\ni\nj\nk").unwrap();
    assert_eq!(
        goals.card("Link".parse().unwrap(), 3).unwrap().rows().flatten().cloned().collect::<String>(),
        "jehicbkfd"
    );
}

#[test]
fn only_the_name_and_the_goals_count() {
    let reordered = GOALS.lines().rev().collect::<Vec<_>>().join(" \r\n\r\n");
    assert_eq!(card(GOALS, "Zo\u{EB}"), card(&reordered, " Zoe\u{308} "));
    assert_ne!(card(GOALS, "Link"), card(GOALS, "link"));
    assert_eq!(card(GOALS, "Link").rows().flatten().collect::<BTreeSet<_>>().len(), 25);
}

#[test]
fn too_few_goals_a_repeated_goal_and_an_empty_name_are_refused() {
    let error = Goals::parse(b"a\nb").unwrap().card("Link".parse().unwrap(), 2).unwrap_err();
    assert_eq!(error.to_string(), "a card of 2 by 2 needs 4 goals, and there are 2");
    assert_eq!(Goals::parse(b"a\n\na ").unwrap_err().to_string(), "line 3: line 1 has this goal too");
    assert!(" ".parse::<Seed>().is_err());
}

#[test]
fn the_grid_wraps_goals_and_holds_no_escapes() {
    let card = Goals::parse(b"Ring the \x1B[2J bell twice").unwrap().card("Link".parse().unwrap(), 1).unwrap();
    let rule = "+------------------+\n";
    assert_eq!(card.to_grid(), format!("{rule}| Ring the \u{FFFD}[2J    |\n| bell twice       |\n{rule}"));
}

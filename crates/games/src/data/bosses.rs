//! Decides which boss is in which arena.

use rand::seq::{IndexedRandom, SliceRandom};

use super::definition::BossDef;
use crate::Random;

/// The choices of a `bosses` option. The last two let a boss appear more than once.
pub(super) const MODES: [&str; 4] = ["none", "shuffle", "chaos", "singularity"];

/// By arena, the position of its boss, or nothing if the bosses that remain do not fit the arenas that remain.
///
/// `choice` is a mode, after any `arena-boss;` placements, in lower case.
pub(super) fn assign(bosses: &[BossDef], choice: &str, random: &mut Random) -> Option<Vec<usize>> {
    let boss_named = |name: &str| bosses.iter().position(|boss| boss.label.name.to_lowercase() == name);
    let arena_named = |name: &str| bosses.iter().position(|boss| boss.arena.to_lowercase() == name);
    let fits = |boss: usize, arena: usize| !bosses[boss].never_at.contains(&arena);

    let mut placed = vec![None; bosses.len()];
    for (arena, boss) in choice.split(';').filter_map(|part| part.split_once('-')) {
        placed[arena_named(arena)?] = boss_named(boss);
    }
    let mut all: Vec<_> = (0..bosses.len()).collect();
    let empty: Vec<_> = all.iter().copied().filter(|&arena| placed[arena].is_none()).collect();
    match choice.rsplit(';').next() {
        Some("shuffle") => {
            all.retain(|&boss| !placed.contains(&Some(boss)));
            all.shuffle(random);
            let mut seats = vec![None; all.len()];
            for &arena in &empty {
                seat(arena, &all, &fits, &mut seats, &mut vec![false; all.len()]).then_some(())?;
            }
            for (&boss, arena) in all.iter().zip(seats) {
                arena.inspect(|&arena| placed[arena] = Some(boss));
            }
        }
        Some("chaos") => {
            for &arena in &empty {
                let fitting: Vec<_> = all.iter().copied().filter(|&boss| fits(boss, arena)).collect();
                placed[arena] = fitting.choose(random).copied();
            }
        }
        Some("singularity") => {
            let boss = choice.split(';').find_map(boss_named).or_else(|| all.choose(random).copied())?;
            empty.iter().filter(|&&arena| fits(boss, arena)).for_each(|&arena| placed[arena] = Some(boss));
        }
        _ => {}
    }
    Some(placed.into_iter().enumerate().map(|(arena, boss)| boss.unwrap_or(arena)).collect())
}

/// Gives an arena a boss, moving others on where it must. `seats` and `tried` follow the order of `bosses`.
fn seat(
    arena: usize,
    bosses: &[usize],
    fits: &impl Fn(usize, usize) -> bool,
    seats: &mut [Option<usize>],
    tried: &mut [bool],
) -> bool {
    for position in (0..bosses.len()).filter(|&position| fits(bosses[position], arena)) {
        if !std::mem::replace(&mut tried[position], true)
            && seats[position].is_none_or(|other| seat(other, bosses, fits, seats, tried))
        {
            seats[position] = Some(arena);
            return true;
        }
    }
    false
}

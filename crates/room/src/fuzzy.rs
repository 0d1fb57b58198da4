//! Finds the name that someone meant, accepting and refusing what Archipelago does.

use crate::text;

/// Longer input is cut before it is compared, since the distance takes quadratic time.
const MAX_INPUT: usize = 256;

/// The candidate that `input` names, or a reply that suggests one. Clients parse the reply to offer the suggestion.
pub(crate) fn intended<'a>(input: &str, names: impl IntoIterator<Item = &'a str>) -> Result<&'a str, String> {
    let input = text::truncate(input, MAX_INPUT);
    let names: Vec<_> = names.into_iter().collect();
    if let Some(name) = names.iter().find(|name| **name == input) {
        return Ok(name);
    }
    let (name, score, lead) = match best_two(input, &names)[..] {
        [] => return Err(format!("There is nothing to match '{input}' with.")),
        [(name, only)] => (name, percent(only), None),
        [(name, best), (_, second), ..] => (name, percent(best), Some(percent(best) - percent(second))),
    };
    let problem = match lead {
        None if score > 90 => return Ok(name),
        Some(lead) if score == 100 || (score >= 75 && lead > 5) => return Ok(name),
        Some(_) if score >= 75 => "Too many close matches for",
        _ => "Didn't find something that closely matches",
    };
    Err(format!("{problem} '{input}', did you mean '{name}'? ({score}% sure)"))
}

fn percent(similarity: f64) -> i32 {
    (similarity * 100.0) as i32
}

/// The two most similar names, earlier ones winning ties. Names are tried in the order of a cheap upper bound, so
/// the distance is computed for few of them.
fn best_two<'a>(input: &str, names: &[&'a str]) -> Vec<(&'a str, f64)> {
    let (lower, length) = (input.to_lowercase(), input.chars().count());
    let similarity = |name: &str, distance: usize| 1.0 - distance as f64 / length.max(name.chars().count()) as f64;
    let letters = Letters::of(&lower);
    let bound = |name: &&str| similarity(name, letters.least_distance(&name.to_lowercase()));
    let mut bounds: Vec<_> = names.iter().map(bound).enumerate().collect();
    bounds.sort_by(|a, b| b.1.total_cmp(&a.1));

    let mut best: Vec<(usize, f64)> = Vec::new();
    for (index, bound) in bounds {
        if best
            .get(1)
            .is_some_and(|&(second_index, second)| bound < second || (bound == second && index > second_index))
        {
            break;
        }
        let name = names[index];
        best.push((index, similarity(name, strsim::damerau_levenshtein(&lower, &name.to_lowercase()))));
        best.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        best.truncate(2);
    }
    best.into_iter().map(|(index, similarity)| (names[index], similarity)).collect()
}

/// How often each letter occurs, with all beyond ASCII folded onto it.
struct Letters([i32; 128]);

impl Letters {
    fn of(text: &str) -> Self {
        let mut counts = [0; 128];
        text.chars().for_each(|letter| counts[letter as usize % 128] += 1);
        Self(counts)
    }

    /// An edit removes at most one surplus letter and supplies at most one missing letter.
    fn least_distance(&self, other: &str) -> usize {
        let other = Self::of(other);
        let surplus = |a: &Self, b: &Self| a.0.iter().zip(&b.0).map(|(a, b)| (a - b).max(0) as usize).sum::<usize>();
        surplus(self, &other).max(surplus(&other, self))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn pruning_finds_what_comparing_every_name_finds(
            input in "[abcdÉ ]{1,8}",
            names in prop::collection::vec("[abcDé ]{1,8}", 0..30),
        ) {
            let names: Vec<&str> = names.iter().map(String::as_str).collect();
            let mut all: Vec<_> = names.iter().map(|name| {
                (*name, strsim::normalized_damerau_levenshtein(&input.to_lowercase(), &name.to_lowercase()))
            }).collect();
            all.sort_by(|a, b| b.1.total_cmp(&a.1));
            all.truncate(2);
            prop_assert_eq!(best_two(&input, &names), all);
        }
    }
}

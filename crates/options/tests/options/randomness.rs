use super::*;

const ROLLS: usize = 4000;

#[track_caller]
fn assert_shares(line: &str, first: i64, expected: &[f64]) {
    let rolls = many(line, ROLLS);
    let name = line.split(':').next().unwrap();
    let number = |options: &Options| options.number(name).unwrap_or(options.set(name).len() as i64);
    for (value, expected) in (first..).zip(expected) {
        let share = rolls.iter().filter(|options| number(options) == value).count() as f64 / ROLLS as f64;
        assert!((share - expected).abs() < 0.03, "{line}: {value} came up {share}, not {expected}");
    }
}

#[test]
fn weights_and_random_choices_are_proportional() {
    assert_shares("tide: {off: 1, low: 0, high: 3, spring: 4}", 0, &[0.125, 0.0, 0.375, 0.5]);
    assert_shares("tide: random", 0, &[0.25; 4]);
    assert_shares("storms: random", 0, &[0.5; 2]);
}

#[test]
fn random_ranges_are_uniform_or_triangular() {
    assert_shares("steps: random-range-4-1", 1, &[0.25; 4]);
    assert_shares("steps: random-range-low-1-4", 1, &[7.0, 5.0, 3.0, 1.0].map(|n| n / 16.0));
    assert_shares("steps: random-range-middle-1-4", 1, &[2.0, 6.0, 6.0, 2.0].map(|n| n / 16.0));
    assert_shares("boats: random-high", 0, &[1.0, 3.0, 5.0, 7.0].map(|n| n / 16.0));
}

#[test]
fn a_slots_roll_depends_on_the_seed_and_not_on_other_files() {
    let second = |first: &str, seed| {
        let mut settings = settings();
        settings.seed = seed;
        let text = file(first).replace("Ada", "Bo") + "---\n" + &file("steps: random\ndepth: random\nboats: random");
        files(&text).roll(&games(), &settings).unwrap().players.remove(1).options
    };
    assert_eq!(second("fog: true", 1), second("steps: random", 1));
    assert_ne!(second("fog: true", 1), second("fog: true", 1 + (1 << 64)));
}

use rand::{RngExt, SeedableRng};
use tombolo_authoring::Drawing;
use tombolo_games::Random;

use crate::*;

#[test]
fn names_stay_text() {
    let built = defaults(&game(
        r#"goal: always
items: {Coin: , <u>Key: progression}
regions:
  Yard: {exits: {'</title><u>door': {to: <u>Hall & co, requires: has(<u>Key)}}, locations: [Well]}
  <u>Hall & co: {locations: ['"</script><u>']}"#,
    ));
    let drawing = Drawing::new("<u>Title", &built.world).list_locations(true);
    for text in [drawing.svg(), drawing.html()] {
        assert!(!text.contains("<u>") && !text.contains("& co"));
        for name in ["Title", "Hall &#38; co", "Key", "door"] {
            assert!(text.contains(&format!("&#60;u&#62;{name}")), "{name}");
        }
    }
}

#[test]
fn no_two_boxes_overlap_in_a_large_tangled_map() {
    let random = &mut Random::seed_from_u64(1);
    let mut text = "goal: always\nitems: {Coin: , A long named key: progression}\nregions:\n".to_owned();
    for region in 0..400 {
        let mut exit =
            |name| format!("{name}{region}: {{to: R{}, requires: A long named key}}", random.random_range(0..400));
        text += &format!("  R{region}: {{locations: [L{region}], exits: {{{}, {}}}}}\n", exit("a"), exit("b"));
    }
    let svg = Drawing::new("Tangle", &defaults(&game(&text)).world).svg();
    let boxes: Vec<Vec<usize>> = (svg.lines().filter(|line| line.starts_with("</title><rect")))
        .map(|line| line.split('"').filter_map(|value| value.parse().ok()).collect())
        .collect();
    assert_eq!(boxes.len(), 400);
    for (position, a) in boxes.iter().enumerate() {
        for b in &boxes[..position] {
            let is_apart = |axis: usize| a[axis] + a[axis + 2] < b[axis] || b[axis] + b[axis + 2] < a[axis];
            assert!(is_apart(0) || is_apart(1), "{a:?} and {b:?}");
        }
    }
    assert!(svg.contains("region never"), "some regions have no way in, and are drawn all the same");
}

use rand::{RngExt, SeedableRng};
use serde_json::json;

use super::*;

fn parse(text: &str) -> Result<Node, Problem> {
    Source::new("f.yaml", text).document()
}

#[test]
fn plain_scalars_follow_yaml_1_1() {
    let node = parse("[yes, No, OFF, y, ~, 010, 08, 0x1F, 1_000, -3, 1:30, 1.5, 1e3, 1.0e+3, 0.6.7, '1', !!str 2]");
    let expected =
        json!([true, false, false, "y", null, 8, "08", 31, 1000, -3, 90, 1.5, "1e3", 1000.0, "0.6.7", "1", "2"]);
    assert_eq!(node.unwrap().to_json(), expected);
}

#[test]
fn positions_are_right_after_wide_characters() {
    let root = parse("# 灯台 é\né: '灯'\nb: [😀, far]").unwrap();
    let far = &root.get("b").unwrap().as_list().unwrap()[1];
    assert_eq!((far.span().text(), far.span().line()), ("far", 3));
}

#[test]
fn a_list_may_close_at_the_indentation_of_its_key() {
    assert_eq!(parse("a:\n  b: [\n  x,\ny\n  ]\n").unwrap().to_json(), json!({"a": {"b": ["x", "y"]}}));
}

#[test]
fn an_exclamation_mark_before_a_comma_is_fine_inside_text() {
    assert_eq!(parse("[Go!, '!a,b'] # !c,").unwrap().to_json(), json!(["Go!", "!a,b"]));
}

#[test]
fn own_keys_and_earlier_merges_win() {
    let root = parse("a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {x: 0, <<: [*a, *b]}").unwrap();
    assert_eq!(root.get("c").unwrap().to_json(), json!({"x": 0, "y": 1, "z": 2}));
}

#[test]
fn json_is_read_with_tabs_and_surrogate_pairs() {
    let root = parse("\t{\n\t\"a\":\"\\ud83d\\ude00\\\\ud83d\\/\",\n\t\"b\":[1,true,null]\n}").unwrap();
    assert_eq!(root.to_json(), json!({"a": "😀\\ud83d/", "b": [1, true, null]}));
}

#[test]
fn alias_bombs_deep_nesting_and_huge_files_are_refused() {
    let levels = (1..30).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}, *a{0}, *a{0}]\n", n - 1));
    let bomb = format!("a0: &a0 [x]\n{}", levels.collect::<String>());
    assert_mentions(parse(&bomb).unwrap_err().message(), &["aliases"]);
    assert_mentions(parse(&"[".repeat(100_000)).unwrap_err().message(), &["nested"]);
    let chain: String = (1..500).map(|n| format!("a{n}: &a{n} [*a{}]\n", n - 1)).collect();
    assert_mentions(parse(&format!("a0: &a0 x\n{chain}")).unwrap_err().message(), &["nested"]);
    assert_mentions(parse("a: &a [*a]").unwrap_err().message(), &["not defined"]);
    assert_mentions(Source::decode("f", &vec![b' '; Source::MAX_SIZE + 1]).unwrap_err().message(), &["too large"]);
}

#[test]
fn syntax_errors_name_the_line_and_the_cure() {
    for (text, words) in [
        ("a:\n\tb: 1", ["f.yaml:2", "tab"]),
        ("a: 1\nb: 'open\nc: 2", ["f.yaml:2", "quote is never closed"]),
        ("a: [x, y\nb: 1", ["f.yaml:1", "`[`"]),
        ("a: 1\nb: Game: The Sequel", ["f.yaml:2", "colon"]),
        ("a:\n    b: 1\n  c: 2", ["f.yaml:3", "does not fit"]),
        ("a: 1\nb:2\nc: 3", ["f.yaml:2", "key: value"]),
        ("```yaml\na: 1\n```", ["f.yaml:1", "Markdown"]),
        ("// note\na: 1", ["f.yaml:1", "`//`"]),
        ("  a: 1\nb: 2", ["f.yaml:2", "after the end"]),
        ("a: 1\na: 2", ["f.yaml:2", "first on line 1"]),
        ("a: !!python/object x", ["f.yaml:1", "tag"]),
        ("a: [!x, y]", ["f.yaml:1", "!"]),
        ("a: 1\nb: \u{1B}[31m", ["f.yaml:2", "U+001B"]),
    ] {
        assert_mentions(&parse(text).unwrap_err().to_string(), &words);
    }
}

#[test]
fn any_text_is_written_so_that_it_reads_back() {
    for text in
        ["plain", "", "off", "7", "a: b", "a #b", "it's", " pad ", "[x], {y}", "two\nlines", "\u{1B}\"\\", "灯台"]
    {
        let node = Node::map([(text, Node::list([text]))]);
        assert_eq!(parse(&format!("root: {node}")).unwrap().get("root"), Some(&node));
    }
}

#[test]
fn damaged_files_never_panic_and_what_checks_clean_rolls() {
    let sound = file(
        "tide: &t {low: 1, high: 2}\nsteps: random-range-low-1-9\nboats: !!set {Skiff}\nbosses: cave-crab;none\n\
         item_links: [{name: é, item_pool: [Tools]}]\nplando_items: [{items: {Tools: 2}, count: {min: 1}}]\n\
         triggers:\n- {option_category: Harbour, option_name: tide, option_result: low, options: {Harbour: {+boats: [Yawl]}}}",
    );
    let pieces = Vec::from_iter("\n\t :-[]{},'\"#&*!|>?%\\é灯019+~".chars());
    let (games, mut rng) = (games(), rand_chacha::ChaCha8Rng::seed_from_u64(1));
    for _ in 0..1500 {
        let mut chars = Vec::from_iter(sound.chars());
        for _ in 0..rng.random_range(1..4) {
            let at = rng.random_range(0..chars.len() - 8);
            let piece = pieces.get(rng.random_range(0..pieces.len() + 8)).copied();
            chars.splice(at..at + rng.random_range(0..6), piece);
        }
        let text = String::from_iter(chars);
        let files = files(&text);
        assert!(files.roll(&games, &settings()).is_ok() || files.check(&games, &settings()).has_errors(), "{text}");
    }
}

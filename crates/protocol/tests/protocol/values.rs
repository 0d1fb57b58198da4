use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tombolo_protocol::{BigInt, Value};

#[test]
fn text_comes_back_as_python_would_write_it() {
    let cases = [
        (" { \"b\" : 1 , \"a\" : 2 , \"b\" : 3 } ", r#"{"b":3,"a":2}"#),
        ("[1,1.0,-0,-0.0,1E2]", "[1,1.0,0,-0.0,100.0]"),
        ("[1e15,1e16,0.0001,0.00001,1.5e300]", "[1000000000000000.0,1e+16,0.0001,1e-05,1.5e+300]"),
        ("[NaN,-Infinity,1e999]", "[NaN,-Infinity,Infinity]"),
        ("-2361183241434822606849", "-2361183241434822606849"),
        (r#""\u00e9\ud83d\ude00\/\u0001\n\u007f""#, "\"é😀/\\u0001\\n\u{7f}\""),
        (r#""\ud83dx""#, "\"\u{fffd}x\""),
    ];
    for (text, expected) in cases {
        assert_eq!(text.parse::<Value>().unwrap().to_string(), expected);
    }
}

#[test]
fn what_is_not_json_or_out_of_bounds_is_refused() {
    let (deep, long) = ("[".repeat(129) + &"]".repeat(129), "1".repeat(4301));
    for text in ["", "01", "1.", "-", "[1,]", "{1:2}", "\"\n\"", r#""\u12é""#, r#""\é""#, "nul", "1 2", &deep, &long]
    {
        assert!(text.parse::<Value>().is_err(), "{text}");
    }
}

#[test]
fn serde_json_carries_big_integers_and_key_order() {
    let text = r#"{"b":[2361183241434822606849,1.0],"a":null}"#;
    assert_eq!(serde_json::to_string(&serde_json::from_str::<Value>(text).unwrap()).unwrap(), text);
    assert_eq!(Value::from(serde_json::json!([u64::MAX, 1.0])).to_string(), "[18446744073709551615,1.0]");
}

fn values() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        any::<i128>().prop_map(|number| Value::from(BigInt::from(number).pow(3))),
        any::<f64>().prop_map(Value::from),
        "(?s).{0,8}".prop_map(Value::from),
    ];
    leaf.prop_recursive(4, 40, 5, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..5).prop_map(Value::List),
            prop::collection::vec((".{0,4}", inner), 0..5).prop_map(Value::object),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn a_value_survives_its_text(value in values()) {
        prop_assert_eq!(value.to_string().parse::<Value>().unwrap(), value);
    }

    #[test]
    fn damaged_text_is_judged_as_serde_json_judges_it(value in values(), place: prop::sample::Index) {
        let mut letters: Vec<_> = value.to_string().chars().collect();
        letters.remove(place.index(letters.len()));
        let text: String = letters.into_iter().collect();
        prop_assert_eq!(text.parse::<Value>().is_ok(), serde_json::from_str::<serde::de::IgnoredAny>(&text).is_ok());
    }
}

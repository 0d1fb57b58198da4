//! The values of player files as JSON, which by itself has no sets, no infinity, and only text for keys.

use serde_json::{Value as Json, json};
use tombolo_options::Chosen;
use tombolo_options::yaml::{Node, Value};

pub(crate) fn encode_chosen(chosen: &Chosen) -> Json {
    let entry = |(name, node): &(String, Option<Node>)| match node {
        Some(node) => json!([name, encode(node)]),
        None => json!([name]),
    };
    json!({ "seed": chosen.seed, "plando": chosen.plando.bits(), "values": Json::from_iter(chosen.values.iter().map(entry)) })
}

fn encode(node: &Node) -> Json {
    match node.value() {
        Value::Float(number) if !number.is_finite() => json!({ "float": number.to_string() }),
        Value::List(items) => items.iter().map(encode).collect(),
        Value::Set(members) => json!({ "set": Json::from_iter(members.iter().map(encode)) }),
        Value::Map(entries) => {
            json!({ "map": Json::from_iter(entries.iter().map(|(key, value)| json!([encode(key), encode(value)]))) })
        }
        _ => node.to_json(),
    }
}

pub(crate) fn decode(json: &Json) -> Node {
    match json {
        Json::Array(items) => Node::list(items.iter().map(decode)),
        Json::Object(_) => match (json["map"].as_array(), json["float"].as_str()) {
            (Some(entries), _) => Node::map(entries.iter().map(|entry| (decode(&entry[0]), decode(&entry[1])))),
            (_, number) => number.and_then(|text| text.parse::<f64>().ok()).map_or_else(Node::null, Node::from),
        },
        scalar => scalar.into(),
    }
}

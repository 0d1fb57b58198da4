use std::collections::BTreeSet;

use serde_json::Value;
use tombolo_authoring::{JSON_SCHEMA, new_game};
use tombolo_options::yaml::Source;

use crate::*;

fn validator() -> impl Fn(&Source) -> Result<(), String> {
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    compiler.add_resource("urn:game", serde_json::from_str(JSON_SCHEMA).unwrap()).unwrap();
    let schema = compiler.compile("urn:game", &mut schemas).unwrap();
    move |source| schemas.validate(&source.document().unwrap().to_json(), schema).map_err(|error| format!("{error:#}"))
}

#[test]
fn it_accepts_the_bundled_adventure_and_a_new_game() {
    let (validate, new) = (validator(), folder(&[]));
    let adventure = Path::new(env!("CARGO_MANIFEST_DIR")).join("../games/games/saltmarsh_light");
    let mut paths: Vec<_> = open(&adventure).info().origins.files().iter().map(|file| adventure.join(file)).collect();
    assert!(paths.len() > 1);
    paths.push(new_game(new.path(), Some("New")).unwrap().remove(0));
    for path in paths {
        assert_eq!(validate(&Source::read(&path).unwrap()), Ok(()), "{}", path.display());
    }
    let imported = "region_data: {files: regions, fixed: [A*]}\ndetails: {A -> B: Key, C: {id: 3}, D: {exits: [E]}}";
    assert_eq!(validate(&Source::new("", imported)), Ok(()));
}

#[test]
fn it_refuses_slips() {
    let validate = validator();
    for slip in ["itmes: [Key]", "items: {Key: progresion}", "regions: {A: {exits: {B: {needs: Key}}}}", "format: 1"] {
        assert!(validate(&Source::new("", slip)).is_err(), "{slip}");
    }
}

#[test]
fn it_knows_exactly_the_words_that_the_loader_knows() {
    let schema: Value = serde_json::from_str(JSON_SCHEMA).unwrap();
    let mut definitions = schema["definitions"].as_object().unwrap().clone();
    definitions.insert("file".into(), schema);
    for (name, known) in tombolo_games::data_format_words() {
        let definition = definitions.remove(name).expect(name);
        let words: BTreeSet<_> = match definition["enum"].as_array() {
            Some(words) => words.iter().filter_map(Value::as_str).collect(),
            None => definition["properties"].as_object().unwrap().keys().map(String::as_str).collect(),
        };
        assert_eq!(words, BTreeSet::from_iter(known), "{name}");
    }
    assert!(definitions.values().all(|rest| rest.get("properties").is_none()));
}

use std::sync::{Arc, Mutex};

use tombolo_games::{Catalog, Game, GameError};
use tombolo_logic::PlainState;

use crate::{build, holding, slot_data, write};

fn bundled(name: &str) -> Arc<dyn Game> {
    Catalog::bundled().game(name).unwrap()
}

#[test]
fn checksfinder_has_the_checksum_that_its_client_knows() {
    let checksum = bundled("ChecksFinder").info().package.checksum.clone();
    assert_eq!(checksum.unwrap(), "fa1495135d77947e94aeec67ace94286ba5892b2");
}

#[test]
fn checksfinder_opens_a_tile_for_each_item() {
    let built = build(&bundled("ChecksFinder"), "", 1).unwrap();
    let graph = built.world.graph();
    let items: Vec<_> = built.world.pool.iter().map(|item| &**graph.item_name(item.kind)).collect();
    for count in 0..=25 {
        let state = holding(&built.world, &items[..count]);
        assert_eq!(graph.locations().filter(|&tile| state.reaches(tile)).count(), (5 + count).min(25));
        assert_eq!(state.is_finished(), count == 25);
    }
    let data = slot_data(built);
    let keys: Vec<_> = data.as_object().unwrap().keys().collect();
    assert_eq!(keys, ["world_seed", "seed_name", "player_name", "player_id", "client_version", "race"]);
}

#[test]
fn the_adventures_folder_is_the_bundled_game_and_gives_no_warning() {
    let (copy, warnings) = (tempfile::tempdir().unwrap(), Arc::new(Mutex::new(Vec::new())));
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/games/saltmarsh_light")).unwrap() {
        let (file, rename) = (file.unwrap(), |text: String| text.replace("name: Saltmarsh Light", "name: Copy"));
        write(copy.path(), file.file_name().to_str().unwrap(), rename(std::fs::read_to_string(file.path()).unwrap()));
    }
    let seen = warnings.clone();
    let mut catalog = Catalog::bundled().on_warning(move |warning| seen.lock().unwrap().push(warning.to_string()));
    catalog.add_path(copy.path()).unwrap();
    assert_eq!(catalog.game("Copy").unwrap().info().package, bundled("Saltmarsh Light").info().package);
    assert_eq!(*warnings.lock().unwrap(), Vec::<String>::new());
}

#[test]
fn the_adventure_can_be_cleared_with_its_own_items_whatever_the_options() {
    use rand::SeedableRng;
    use rand::seq::IndexedRandom;
    let (game, random) = (bundled("Saltmarsh Light"), &mut tombolo_games::Random::seed_from_u64(1));
    let choices: [(&str, &[&str]); 10] = [
        ("goal", &["lamp", "monsters", "pearls"]),
        ("tide", &["low", "middling", "high"]),
        ("keys", &["own_dungeon", "anywhere"]),
        ("doors", &["unchanged", "houses", "houses_and_dungeons", "mixed"]),
        ("bosses", &["none", "shuffle", "chaos", "singularity"]),
        ("fishing", &["true", "false"]),
        ("skerries", &["true", "false"]),
        ("decoupled_doors", &["true", "false"]),
        ("shuffle_currents", &["true", "false"]),
        ("start_with_boat", &["true", "false"]),
    ];
    for seed in 0..150 {
        let options = choices.map(|(name, values)| format!("{name}: {}\n", values.choose(random).unwrap())).concat();
        let world = build(&game, &options, seed).unwrap_or_else(|error| panic!("{options}{error}")).world;
        let (graph, mut state) = (world.graph(), PlainState::new(world.graph()));
        state.collect(world.pool.iter().chain(&world.start).filter(|item| item.is_progression()).map(|item| item.kind));
        let mut waiting: Vec<_> = graph.locations().collect();
        while let Some(next) = waiting.iter().position(|&location| state.reaches(location)) {
            if let Some(item) = world.sites[waiting.swap_remove(next).get()].item {
                state.collect([item.kind]);
            }
        }
        assert!(waiting.is_empty() && state.is_finished(), "{options}");
        assert!(graph.locations().filter(|&location| graph[location].id.is_some()).count() >= 100);
    }
}

#[test]
fn a_plando_connection_shows_in_hints_the_spoiler_and_slot_data() {
    let options = "{doors: houses, plando_connections: [{entrance: inn door, exit: Chapel exit}]}";
    let built = build(&bundled("Saltmarsh Light"), options, 1).unwrap();
    let hint = |location| {
        let location = built.world.graph().location(location).unwrap();
        built.hint_entrances.iter().find(|hint| hint.0 == location).map(|hint| &*hint.1)
    };
    assert_eq!((hint("Chapel - Belfry"), hint("Dunes - Tideline")), (Some("Inn door"), None));
    assert_eq!(built.connections.len(), 7);
    assert!(
        built
            .connections
            .iter()
            .any(|way| (&*way.entrance, &*way.exit, way.two_way) == ("Inn door", "Chapel exit", true))
    );
    let data = slot_data(built);
    assert_eq!(data.get("connections").unwrap().get("Chapel exit").unwrap().as_str(), Some("Inn door"));
}

#[test]
fn plando_connections_that_cannot_apply_are_reported() {
    let game = bundled("Saltmarsh Light");
    let plando =
        |doors, exit| format!("{{doors: {doors}, plando_connections: [{{entrance: Inn door, exit: {exit}}}]}}");
    let warnings = build(&game, &plando("unchanged", "Chapel exit"), 1).unwrap().context.take_warnings();
    assert!(warnings[0].contains(r#"do not shuffle "Inn door""#));
    assert!(matches!(build(&game, &plando("houses", "Chapel door"), 1), Err(GameError::Options(_))));
}

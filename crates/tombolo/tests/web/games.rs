use std::fs;
use std::process::Command;

use crate::harness::Site;

#[test]
fn an_installed_game_is_listed_with_its_documents_as_text() {
    let worlds = tempfile::tempdir().unwrap();
    let made = Command::new(env!("CARGO_BIN_EXE_tombolo")).args(["world", "new", "Reef"]).current_dir(&worlds).output();
    assert!(made.unwrap().status.success());
    let game = fs::read_dir(&worlds).unwrap().next().unwrap().unwrap();
    fs::create_dir(game.path().join("docs")).unwrap();
    fs::write(game.path().join("docs/about_en.md"), "Dive <script>in</script>.").unwrap();
    fs::write(game.path().join("docs/en_Reef.md"), "Read the [guide](/tutorial/Reef/about/en).").unwrap();
    let site = Site::start(&["--worlds", game.path().to_str().unwrap()]);
    let mut ada = site.visitor();

    ada.get("/games").assert(200, "href=\"/games/Reef\"");
    ada.get("/games/Reef").assert(200, "<a href=\"/tutorial/Reef/about/en\">guide</a>");
    let guide = ada.get("/tutorial/Reef/about/en").location();
    ada.get(&guide).assert(200, "Dive &lt;script&gt;in");
    ada.upload("/check", "a.yaml", "{name: Ada, game: Reef, Reef: {}}").assert(200, "No problems");
}

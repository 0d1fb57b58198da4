use crate::harness::{Site, link, player};

#[test]
fn players_mend_their_files_and_find_the_room_but_not_the_seed() {
    let site = Site::start(&[]);
    let (mut organiser, mut ada) = (site.visitor(), site.visitor());
    let lobby = organiser.post("/lobbies", &[("title", "Friday")]).location();
    let entry = ada.upload(&format!("{lobby}/files"), "ada.yaml", "name: Ada\ngame: ChecksFindr\n").location();
    ada.get(&entry).assert(200, "<mark>ChecksFindr</mark>");
    organiser.post(&format!("{lobby}/generate"), &[]).assert(409, "errors");

    assert_eq!(ada.post(&entry, &[("text", &player("Ada"))]).location(), lobby);
    organiser.post(&format!("{lobby}/generate"), &[]).location();
    let seed = link(&organiser.wait_for(&lobby, "The multiworld is ready"), "/seed/").replace("/seed/", "");
    let room = organiser.post(&format!("/new_room/{seed}"), &[]).location();
    let page = ada.wait_for(&lobby, "Closed");
    assert!(page.contains(&room) && !page.contains(&seed));
    ada.upload(&format!("{lobby}/files"), "late.yaml", player("Late")).assert(409, "closed");
}

#[test]
fn a_file_is_only_for_its_player_and_the_organiser() {
    let site = Site::start(&[]);
    let (mut organiser, mut ada, mut bo) = (site.visitor(), site.visitor(), site.visitor());
    let lobby = organiser.post("/lobbies", &[]).location();
    ada.upload(&format!("{lobby}/files"), "ada.yaml", player("Ada")).location();
    let entry = link(&ada.get(&lobby).text(), &format!("{lobby}/files/"));

    assert_eq!(bo.get(&format!("{entry}/download")).status, 403);
    for path in [entry.clone(), format!("{entry}/delete")]
        .into_iter()
        .chain(["generate", "rules", "door", "delete"].map(|act| format!("{lobby}/{act}")))
    {
        assert_eq!(bo.post(&path, &[("text", &player("Bo"))]).status, 403, "{path}");
    }
    organiser.get(&format!("{entry}/download")).assert(200, "name: Ada");
    organiser.post(&format!("{entry}/delete"), &[]).location();
    ada.get(&lobby).assert(200, "0 slots");
}

#[test]
fn sending_a_file_again_replaces_only_ones_own_slot_of_that_name() {
    let site = Site::start(&[]);
    let (mut ada, mut bo) = (site.visitor(), site.visitor());
    let lobby = ada.post("/lobbies", &[]).location();
    for name in ["Ada", "Ada", "Second"] {
        ada.upload(&format!("{lobby}/files"), "me.yaml", player(name)).location();
    }
    ada.get(&lobby).assert(200, "2 slots");
    bo.upload(&format!("{lobby}/files"), "me.yaml", player("ADA")).location();
    bo.get(&lobby).assert(200, "Another file has the name <code>ADA</code>");
}

#[test]
fn a_failure_is_explained_and_the_lobby_stays_open() {
    let site = Site::start(&[]);
    let mut ada = site.visitor();
    let lobby = ada.post("/lobbies", &[]).location();
    let file = "{name: Ada, game: Saltmarsh Light, Saltmarsh Light: {goal: pearls, pearls: 2, pearls_needed: 9}}";
    ada.upload(&format!("{lobby}/files"), "ada.yaml", file).location();
    ada.post(&format!("{lobby}/generate"), &[]).location();
    assert!(ada.wait_for(&lobby, "Generation failed").contains("pearls_needed is more than pearls"));
    ada.upload(&format!("{lobby}/files"), "ada.yaml", player("Ada")).location();
}

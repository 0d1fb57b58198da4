use crate::harness::{Site, link, player, zip};

#[test]
fn another_site_cannot_post_but_a_program_can() {
    let site = Site::start(&[]);
    let own = format!("Origin: http://{}", site.address);
    let status = |headers: &[&str]| site.visitor().send("POST /lobbies", headers, &[]).status;
    for foreign in
        ["Origin: http://example.org", "Origin: null", "Sec-Fetch-Site: cross-site", "Sec-Fetch-Site: same-site"]
    {
        assert_eq!(status(&[foreign]), 403, "{foreign}");
    }
    assert_eq!([status(&[]), status(&[&own]), status(&["Sec-Fetch-Site: same-origin"])], [303; 3]);
}

#[test]
fn a_session_moves_to_another_browser_only_when_that_agrees() {
    let site = Site::start(&[]);
    let (mut desk, mut phone) = (site.visitor(), site.visitor());
    let lobby = desk.post("/lobbies", &[]).location();
    let page = desk.get("/session");
    assert!(page.header("set-cookie").contains("HttpOnly; SameSite=Lax"));
    let origin = format!("http://{}", site.address);
    let path = link(&page.text(), &origin).replace(&origin, "");

    phone.get(&path).assert(200, "Switch");
    assert!(!phone.get("/user-content").text().contains(&lobby));
    phone.post(&path, &[]).location();
    phone.get("/user-content").assert(200, &lobby);
}

#[test]
fn names_stay_text() {
    let site = Site::start(&[]);
    let mut ada = site.visitor();
    let lobby = ada.post("/lobbies", &[("title", "</title><q>")]).location();
    let entry = ada.upload(&format!("{lobby}/files"), "<q>.yaml", "name: <q>\ngame: </textarea><q>\n").location();
    for path in [&lobby, &entry, "/user-content"] {
        let page = ada.get(path);
        page.assert(200, "&lt;q&gt;");
        assert!(
            !page.text().contains("<q>") && page.header("content-security-policy").starts_with("default-src 'none'")
        );
    }
}

#[test]
fn nothing_of_an_upload_reaches_the_disk_or_is_run() {
    let site = Site::start(&[]);
    let mut ada = site.visitor();
    ada.upload("/check", "a.zip", zip(&[("inside/../out.yaml", player("Ada").as_bytes())])).assert(200, "No problems");
    ada.upload("/generate", "a.zip", zip(&[("game.apworld", b"")])).assert(400, "operator");
    let names = std::fs::read_dir(site.data.path()).unwrap().map(|entry| entry.unwrap().file_name());
    assert!(names.map(|name| name.into_string().unwrap()).all(|name| !name.contains("out") && name != "inside"));
}

#[test]
fn assets_are_kept_by_version_and_validated_without_one() {
    let site = Site::start(&[]);
    let mut ada = site.visitor();
    let versioned = link(&ada.get("/").text(), "/assets/tombolo.css");
    assert!(ada.get(&versioned).header("cache-control").contains("immutable"));
    let tag = format!("If-None-Match: {}", ada.get("/assets/tombolo.css").header("etag"));
    assert_eq!(ada.send("GET /assets/tombolo.css", &[&tag], &[]).status, 304);
}

use crate::harness::{Site, player, zip};

/// A file within the limit on size that takes much memory to read.
fn heavy() -> String {
    format!("{}notes: [{}]\n", player("Ada"), "[],".repeat(340_000))
}

#[test]
fn sizes_are_limited_before_and_after_unzipping() {
    let site = Site::start(&["--max-upload", "2", "--max-unzipped", "1"]);
    let mut ada = site.visitor();
    let (large, just_under) = (vec![b' '; 3 << 20], vec![b' '; 1_000_000]);
    ada.upload("/check", "a.zip", zip(&[("a.yaml", &large)])).assert(413, "at most 1 MiB");
    let many = zip(&["a.yaml", "b.yaml", "c.yaml"].map(|name| (name, &just_under[..])));
    ada.upload("/check", "a.zip", many).assert(413, "at most 2 MiB");
    ada.upload("/uploads", "a.zip", zip(&[("AP_1_P1_A.patch", &large)])).assert(400, "unpacks to more than 1 MiB");
}

#[test]
fn a_worker_that_wants_too_much_memory_fails_alone() {
    let site = Site::start(&["--worker-memory", "48"]);
    let (mut ada, heavy) = (site.visitor(), heavy());
    let files = zip(&["a.yaml", "b.yaml", "c.yaml", "d.yaml", "e.yaml", "f.yaml"].map(|name| (name, heavy.as_bytes())));
    ada.upload("/check", "a.zip", files).assert(400, "48 MiB of memory");
    ada.upload("/check", "a.yaml", player("Ada")).assert(200, "No problems");
}

#[test]
fn a_worker_is_ended_when_its_time_is_up() {
    let site = Site::start(&["--check-timeout", "1"]);
    // The check walks through thousands of combinations of these.
    let triggers =
        "  - {option_name: name, option_result: Ada, percentage: 50, options: {null: {x: 1}}}\n".repeat(10_000);
    let file = format!("{}triggers:\n{triggers}", player("Ada"));
    site.visitor().upload("/check", "a.yaml", file).assert(400, "took longer than");
    assert_eq!(site.visitor().get("/").status, 200);
}

#[test]
fn requests_beyond_the_rate_are_told_when_to_return() {
    let site = Site::start(&["--rate-limit", "2"]);
    let answers = [(); 3].map(|()| site.visitor().get("/api/datapackage_checksum"));
    assert_eq!(answers.each_ref().map(|answer| answer.status), [200, 200, 429]);
    assert!(answers[2].header("retry-after").parse::<u32>().is_ok_and(|seconds| seconds <= 31));
}

#[test]
fn one_session_cannot_fill_the_queue() {
    let site = Site::start(&["--generators", "0"]);
    let mut bot = site.visitor();
    let statuses = [(); 6].map(|()| bot.upload("/api/generate", "a.yaml", player("Ada")).status);
    assert_eq!(statuses, [201, 201, 201, 201, 201, 429]);
}

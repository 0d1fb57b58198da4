use crate::harness::Site;

const PLAIN: &str = "/games/Saltmarsh%20Light/player-options";
const WEIGHTED: &str = "/games/Saltmarsh%20Light/weighted-options";

#[test]
fn the_plain_form_exports_what_was_chosen() {
    let fields = [
        ("name", "No: #1"),
        ("chosen.goal", "pearls"),
        ("chosen.pearls", ""),
        ("typed.pearls", "12"),
        ("chosen.shards_needed", "few"),
        ("typed.shards_needed", "5"),
        ("typed.start_inventory", "Rope: 2\r\nWaders"),
    ];
    let file = Site::start(&[]).visitor().post(PLAIN, &fields);
    for line in [
        "name: 'No: #1'\n",
        "  goal: pearls\n",
        "  pearls: 12\n",
        "  shards_needed: few\n",
        "    Rope: 2\n    Waders: 1\n",
    ] {
        file.assert(200, line);
    }
    assert_eq!(file.header("content-disposition"), "attachment; filename=\"No_ #1.yaml\"");
}

#[test]
fn the_weighted_form_leaves_out_what_has_no_weight() {
    let site = Site::start(&[]);
    let rows = |low, high| {
        [("name", "Ada"), ("chosen.tide", "low"), ("typed.tide", low), ("chosen.tide", "high"), ("typed.tide", high)]
    };
    let file = site.visitor().post(WEIGHTED, &rows("0", "7"));
    file.assert(200, "  tide:\n    high: 7\n");
    assert!(!file.text().contains("low"));
    site.visitor().post(WEIGHTED, &rows("0", "0")).assert(400, "href=\"#option-tide\"");
}

#[test]
fn typed_yaml_stays_under_its_option() {
    let fields = [("name", "Ada"), ("typed.item_links", "- name: Ropes\r\n  item_pool: [Rope]")];
    let file = Site::start(&[]).visitor().post(WEIGHTED, &fields);
    file.assert(200, "  item_links:\n    - name: Ropes\n      item_pool: [Rope]\n");
}

#[test]
fn a_wrong_answer_is_shown_at_its_option_and_the_others_are_kept() {
    let page = Site::start(&[])
        .visitor()
        .post(PLAIN, &[("name", "Ada"), ("typed.pearls", "21"), ("typed.local_items", "Rop")]);
    page.assert(400, "value=\"21\"");
    let text = page.text();
    let question = text.split("class=\"question\"").find(|part| part.contains("id=\"option-local_items\"")).unwrap();
    assert!(question.contains("did you mean <code>Rope</code>"), "{question}");
}

#[test]
fn a_preset_fills_the_form() {
    let site = Site::start(&[]);
    site.visitor()
        .get(&format!("{PLAIN}?preset=Dirty%20Weather"))
        .assert(200, "name=\"chosen.tide\" value=\"high\" checked");
}

#[test]
fn the_check_marks_the_place_in_the_file() {
    let file = "name: Ada\ngame: ChecksFinder\nChecksFinder:\n  accessibility: minimul # é\n";
    Site::start(&[])
        .visitor()
        .upload("/check", "ada.yaml", file)
        .assert(200, "accessibility: <mark>minimul</mark> # é");
}

use std::fs;

use tombolo_assets::Format::{Agsc, LightsPrime1, LightsPrime3};
use tombolo_assets::{export_file, import, import_file};

use crate::build::{agsc, light, lights};
use crate::exported;

#[test]
fn sounds_lie_beside_the_json_and_edited_ones_are_not_written_over() {
    let folder = tempfile::tempdir().unwrap();
    let [input, json, output, wav] =
        ["in", "new/a.json", "out", "new/a_samples/5.wav"].map(|name| folder.path().join(name));
    fs::write(&input, agsc(false)).unwrap();
    export_file(Agsc, &input, &json).unwrap();
    import_file(Some(Agsc), &json, &output).unwrap();
    assert_eq!(fs::read(&output).unwrap(), agsc(false));
    assert!(import_file(None, &json, &wav).unwrap_err().to_string().contains("this is an input"));

    fs::write(&wav, "hours of work").unwrap();
    assert!(export_file(Agsc, &input, &json).unwrap_err().to_string().contains("would be lost"));
    assert!(import_file(None, &json, &output).is_err());
    assert_eq!(fs::read(&output).unwrap(), agsc(false));

    fs::write(&json, fs::read_to_string(&json).unwrap().replace("a_samples/5", "../5")).unwrap();
    assert!(import_file(None, &json, &output).unwrap_err().to_string().contains("samples[0].wav: expected a path in"));
}

#[test]
fn a_failure_leaves_the_input_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("in");
    fs::write(&input, agsc(true)).unwrap();
    assert!(export_file(Agsc, &input, &folder.path().join(".").join("in")).is_err());
    assert!(export_file(LightsPrime1, &input, &folder.path().join("new/out.json")).is_err());
    // The samples can be written, and then the JSON's name is too long.
    assert!(export_file(Agsc, &input, &folder.path().join(format!("new/a.{}", "n".repeat(300)))).is_err());
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    assert_eq!(fs::read(&input).unwrap(), agsc(true));
}

#[test]
fn json_is_read_as_editors_save_it() {
    let section = lights(&[light(3, 1.0, 0)]);
    let json = exported(LightsPrime1, &section).json.replace('\n', "\r\n");
    let read = |format, bytes: &[u8]| import(format, bytes, |_| unreachable!()).map_err(|error| error.to_string());
    let marked = format!("\u{FEFF}{json}");
    for bytes in [marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), marked.into_bytes()] {
        assert_eq!(read(None, &bytes).unwrap().bytes, section);
    }
    assert!(read(None, b"{\n\"\xE9\": 1}").unwrap_err().starts_with("line 2: this is not UTF-8"));
    assert!(read(Some(LightsPrime3), json.as_bytes()).unwrap_err().contains("exported as lights-prime1"));
    let twice = json.replace("\"kind\"", "\"kind\": 1, \"kind\"");
    assert!(read(None, twice.as_bytes()).unwrap_err().starts_with("layers[0][0]: duplicate field `kind`"));
}

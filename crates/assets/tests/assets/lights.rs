use serde_json::json;
use tombolo_assets::Format::{LightsPrime1, LightsPrime3};

use crate::build::{light, lights, lights_prime3, noise, padded, words};
use crate::{assert_refused, assert_round_trip, import, json};

#[test]
fn each_kind_has_its_name_and_its_derived_values() {
    let kinds =
        [light(0, 3.0, 0), light(1, 1.0, 0), light(3, 10.0, 1), light(2, 4.0, 0), light(7, 100.0, 2), light(2, 1.0, 9)];
    let layer = &json(LightsPrime1, &lights(&kinds))["layers"][0];
    let field = |name: &str| json!(layer.as_array().unwrap().iter().map(|light| &light[name]).collect::<Vec<_>>());
    assert_eq!(field("kind"), json!(["local_ambient", "directional", "spot", "custom", 7, "custom"]));
    assert_eq!(field("falloff"), json!(["constant", "constant", "linear", "constant", "quadratic", 9]));
    let derived = field("derived");
    assert_eq!(derived[0]["ambient_color"], json!([0.75, 1.0, 1.0]));
    assert_eq!(derived[1]["position"], json!([0.0, 1_048_576.0, -524_288.0]));
    assert_eq!(derived[2]["angle_attenuation"], json!([0.0, -1.0, 2.0]));
    assert_eq!(derived[2]["distance_attenuation"], json!([0.0, 25.0, 0.0]));
    assert_eq!(derived[3]["distance_attenuation"], json!([0.5, 0.0, 0.0]));
    assert_eq!(derived[4]["distance_attenuation"], json!([0.0, 0.0, 250.0]));
    assert_eq!(derived[4]["angle_attenuation"], json!([1.0, 0.0, 0.0]));
    assert!(derived[5]["distance_attenuation"].is_null());
}

#[test]
fn prime3_has_four_layers_and_longer_lights() {
    let light = &json(LightsPrime3, &lights_prime3())["layers"][3][0];
    assert_eq!(light["color"], json!([1.0, 2.0, 3.0, 4.0]));
    assert_eq!(light["codirection"], json!([11.0, 12.0, 13.0]));
    assert_eq!(
        [&light["brightness"], &light["falloff"], &light["unknown_61"]],
        [&json!(14.0), &json!("quadratic"), &json!(9)]
    );
}

#[test]
fn every_float_keeps_its_bits() {
    // The last is 7.038531e-26, whose short form goes wrong when it is read as a 64-bit float first.
    let odd = [0, 0x8000_0000, 1, 0x7F7F_FFFF, 0x7F80_0000, 0xFF80_0000, 0x7FC0_0000, 0xFFA0_0001, 0x15AE_43FD];
    let mut all: Vec<_> = odd.iter().map(|&bits| light(3, f32::from_bits(bits), 1)).collect();
    let mut next = noise(2);
    all.extend((0..500).map(|_| (0..0x41).map(|_| next() as u8).collect()));
    assert_round_trip(LightsPrime1, &lights(&all));
}

#[test]
fn an_edit_may_leave_the_derived_values_behind_and_the_section_stays_aligned() {
    let mut document = json(LightsPrime1, &padded(lights(&[light(3, 10.0, 1)]), 32, 0));
    document["layers"][0][0]["brightness"] = json!(20);
    document["layers"][0] = json!([document["layers"][0][0], document["layers"][0][0]]);
    assert_eq!(import(&document), padded(lights(&[light(3, 20.0, 1), light(3, 20.0, 1)]), 32, 0));
}

#[test]
fn mistakes_name_their_place() {
    let section = lights(&[light(3, 10.0, 1)]);
    let refused = |pointer, value, words| assert_refused(LightsPrime1, &section, pointer, value, words);
    refused("/layers/0/0/kind", json!("sopt"), r#"layers[0][0].kind: expected "local_ambient", "#);
    refused("/layers/0/0/brightness", json!(1e39), "layers[0][0].brightness: expected a number that fits");
    refused("/layers/0/0/color", json!([1, 1, 1, 1]), "layers[0][0].color");
    refused("/layers/0/0/derived/angle_attenuation/0", json!(5), "layers[0][0].derived: the game works these");
    refused("/layers", json!([[]]), "layers: the game reads 2 layers");
}

#[test]
fn another_kind_of_file_is_refused_at_its_magic() {
    let error = tombolo_assets::export(LightsPrime1, &words(&[1, 0, 0]), "s").unwrap_err().to_string();
    assert!(error.starts_with("at offset 0x0 (0), magic"), "{error}");
}

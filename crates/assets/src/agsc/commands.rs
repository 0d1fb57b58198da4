//! The commands of sound macros: an operation and seven bytes of little-endian arguments. The file has each half of
//! those eight bytes reversed.

use std::fmt;

use serde::de::{self, MapAccess};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::Result;
use crate::values::Scalar;
use crate::wire::{Reader, Wire};

const CONTROLLER: &str = "controller scale:i16 combine is_variable fine_scale:i8";
const EFFECT: &str = "controller scale:i16 combine is_variable fine_scale:i8 parameter";
const ARITHMETIC: &str = "a_is_controller a b_is_controller b c_is_controller c";
const COMPARISON: &str = "a_is_controller a b_is_controller b negate step:u16";
const ENVELOPE: &str = "scale:i8 add:i8 table:u16 in_ms time:u16";
const SWEEP: &str = "times add:i16 _ in_ms time:u16";

/// Each operation with its arguments in order. One without a type is an unsigned byte, and `_` is an unused byte.
const OPERATIONS: &[(u8, &str, &str)] = &[
    (0x00, "end", ""),
    (0x01, "stop", ""),
    (0x02, "split_key", "key macro:u16 step:u16"),
    (0x03, "split_velocity", "velocity macro:u16 step:u16"),
    (0x04, "wait_ticks", "until_key_off random until_sample_end absolute in_ms time:u16"),
    (0x05, "loop", "until_key_off random until_sample_end step:u16 times:u16"),
    (0x06, "goto", "_ macro:u16 step:u16"),
    (0x07, "wait_ms", "until_key_off random until_sample_end absolute _ time:u16"),
    (0x08, "play_macro", "add_key:i8 macro:u16 step:u16 priority max_voices"),
    (0x09, "send_key_off", "variable last_started"),
    (0x0A, "split_modulation", "value macro:u16 step:u16"),
    (0x0B, "piano_pan", "scale:i8 center_key center_pan"),
    (0x0C, "set_adsr", "table:u16 dls"),
    (0x0D, "scale_volume", "scale:i8 add:i8 table:u16 from_original"),
    (0x0E, "panning", "position time:u16 width:i8"),
    (0x0F, "envelope", ENVELOPE),
    (0x10, "start_sample", "sample:u16 mode offset:u32"),
    (0x11, "stop_sample", ""),
    (0x12, "key_off", ""),
    (0x13, "split_random", "threshold macro:u16 step:u16"),
    (0x14, "fade_in", ENVELOPE),
    (0x15, "surround_panning", "position time:u16 width:i8"),
    (0x16, "set_adsr_controllers", "attack decay sustain release"),
    (0x17, "random_note", "lowest detune:i8 highest free relative"),
    (0x18, "add_note", "add:i8 detune:i8 from_original _ in_ms time:u16"),
    (0x19, "set_note", "key detune:i8 _ _ in_ms time:u16"),
    (0x1A, "last_note", "add:i8 detune:i8 _ _ in_ms time:u16"),
    (0x1B, "portamento", "state kind _ _ in_ms time:u16"),
    (0x1C, "vibrato", "keys:i8 cents:i8 by_wheel _ in_ms time:u16"),
    (0x1D, "pitch_sweep_1", SWEEP),
    (0x1E, "pitch_sweep_2", SWEEP),
    (0x1F, "set_pitch", "hertz:u24 fine:u16"),
    (0x20, "set_pitch_adsr", "table:u16 _ keys:i8 cents:i8"),
    (0x21, "scale_volume_dls", "scale:i16 from_original"),
    (0x22, "vibrato_range", "keys:i8 cents:i8"),
    (0x23, "tremolo", "scale:i16 _ wheel_scale:i16"),
    (0x24, "return", ""),
    (0x25, "call", "_ macro:u16 step:u16"),
    (0x28, "trap_event", "event macro:u16 step:u16"),
    (0x29, "untrap_event", "event"),
    (0x2A, "send_message", "is_variable macro:u16 voice_variable value_variable"),
    (0x2B, "get_message", "variable"),
    (0x2C, "get_voice_id", "variable of_last_started"),
    (0x30, "add_age", "_ add:i16"),
    (0x31, "set_age", "_ age:u16"),
    (0x32, "send_flag", "flag value"),
    (0x33, "pitch_wheel_range", "up:i8 down:i8"),
    (0x36, "set_priority", "priority"),
    (0x37, "add_priority", "_ add:i16"),
    (0x38, "age_speed", "_ _ _ time:u32"),
    (0x39, "age_by_velocity", "_ base:u16 scale:u16"),
    (0x40, "select_volume", CONTROLLER),
    (0x41, "select_pan", CONTROLLER),
    (0x42, "select_pitch_wheel", CONTROLLER),
    (0x43, "select_modulation_wheel", CONTROLLER),
    (0x44, "select_pedal", CONTROLLER),
    (0x45, "select_portamento", CONTROLLER),
    (0x46, "select_reverb", CONTROLLER),
    (0x47, "select_surround_pan", CONTROLLER),
    (0x48, "select_doppler", CONTROLLER),
    (0x49, "select_tremolo", CONTROLLER),
    (0x4A, "select_pre_a", CONTROLLER),
    (0x4B, "select_pre_b", CONTROLLER),
    (0x4C, "select_post_b", CONTROLLER),
    (0x4D, "select_effect_a", EFFECT),
    (0x4E, "select_effect_b", EFFECT),
    (0x50, "set_lfo", "lfo period_ms:i16"),
    (0x58, "select_mode", "dls_volume interaural_delay"),
    (0x59, "set_key_group", "group kill"),
    (0x5A, "select_resampling", "kind filter"),
    (0x60, "add_variables", ARITHMETIC),
    (0x61, "subtract_variables", ARITHMETIC),
    (0x62, "multiply_variables", ARITHMETIC),
    (0x63, "divide_variables", ARITHMETIC),
    (0x64, "add_constant", "a_is_controller a b_is_controller b value:i16"),
    (0x65, "set_variable", "a_is_controller a _ value:i16"),
    (0x70, "if_equal", COMPARISON),
    (0x71, "if_less", COMPARISON),
];

/// In the order of the bytes before they were reversed, so the operation is the lowest.
pub(super) struct Command(u64);

struct Argument {
    name: String,
    shift: u32,
    bits: u32,
    is_signed: bool,
    /// An unused byte is `byte_N`, and stands in the JSON only when it is not zero.
    is_used: bool,
}

impl Argument {
    fn least(&self) -> i64 {
        if self.is_signed { -(1 << (self.bits - 1)) } else { 0 }
    }

    fn mask(&self) -> i64 {
        (1 << self.bits) - 1
    }
}

fn operation(code: u8) -> Option<&'static (u8, &'static str, &'static str)> {
    OPERATIONS.iter().find(|(known, ..)| *known == code)
}

/// Together they cover all seven bytes.
fn arguments(code: u8) -> Vec<Argument> {
    let mut words = operation(code).map_or("", |(.., arguments)| arguments).split_whitespace();
    let (mut arguments, mut shift) = (Vec::new(), 8);
    while shift < 64 {
        let word = words.next().unwrap_or("_");
        let (name, kind) = word.split_once(':').unwrap_or((word, "u8"));
        let (bits, is_used) = (kind[1..].parse().unwrap_or(8), name != "_");
        let name = if is_used { name.into() } else { format!("byte_{}", shift / 8) };
        arguments.push(Argument { name, shift, bits, is_signed: kind.starts_with('i'), is_used });
        shift += bits;
    }
    arguments
}

impl Wire for Command {
    fn read(reader: &mut Reader) -> Result<Self> {
        <[u32; 2]>::read(reader).map(|[low, high]| Self(u64::from(high) << 32 | u64::from(low)))
    }

    fn write(&self, out: &mut Vec<u8>) {
        [self.0 as u32, (self.0 >> 32) as u32].write(out);
    }
}

impl Serialize for Command {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (code, mut map) = (self.0 as u8, serializer.serialize_map(None)?);
        match operation(code) {
            Some((_, name, _)) => map.serialize_entry("op", name)?,
            None => map.serialize_entry("op", &code)?,
        }
        for argument in arguments(code) {
            let value = (((self.0 >> argument.shift) as i64 - argument.least()) & argument.mask()) + argument.least();
            if argument.is_used || value != 0 {
                map.serialize_entry(&argument.name, &value)?;
            }
        }
        map.end()
    }
}

impl<'de> Deserialize<'de> for Command {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;
        impl<'de> de::Visitor<'de> for Visitor {
            type Value = Command;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a command, such as {\"op\": \"end\"}")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Command, A::Error> {
                let fields = std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>()?;
                Command::from_fields(fields).map_err(de::Error::custom)
            }
        }
        deserializer.deserialize_map(Visitor)
    }
}

impl Command {
    fn from_fields(mut fields: Vec<(String, Scalar)>) -> Result<Self, String> {
        let mut take = |name: &str| fields.iter().position(|(key, _)| key == name).map(|at| fields.remove(at).1);
        let op = take("op").ok_or("missing field `op`")?;
        let named = OPERATIONS.iter().find(|(_, name, _)| matches!(&op, Scalar::Text(text) if text == name));
        let code = named.map(|&(code, ..)| code).or(op.number()).ok_or(format!("{op} is no operation"))?;
        let mut word = u64::from(code);
        for argument in arguments(code) {
            let (name, range) = (&argument.name, argument.least()..=argument.least() + argument.mask());
            let value = match take(name) {
                None if argument.is_used => return Err(format!("missing field `{name}`")),
                None => 0,
                Some(value) => value.number().filter(|number| range.contains(number)).ok_or_else(|| {
                    format!("`{name}` goes from {} to {}, and is {value}", range.start(), range.end())
                })?,
            };
            word |= ((value & argument.mask()) as u64) << argument.shift;
        }
        match fields.first() {
            Some((key, _)) => Err(format!("`{key}` is no argument of {op}, or stands twice")),
            None => Ok(Self(word)),
        }
    }
}

//! How a message looks in the log of `--log-network`.

use tombolo_protocol::Value;

const MASK: &str = "********";

/// The message without passwords, and without anything that a terminal would obey.
pub(crate) fn shown(message: &str) -> String {
    // Text that does not parse may hold a password anywhere.
    let Ok(mut packets) = message.parse() else { return format!("{} bytes that are not JSON", message.len()) };
    mask(&mut packets);
    packets.to_string().replace(char::is_control, "\u{fffd}")
}

/// Parsing has bounded the depth.
fn mask(value: &mut Value) {
    match value {
        Value::String(text) if text.trim_start().get(..6).is_some_and(|start| start.eq_ignore_ascii_case("!admin")) => {
            *text = format!("!admin {MASK}");
        }
        Value::List(members) => members.iter_mut().for_each(mask),
        Value::Object(members) => {
            for (key, member) in members.iter_mut() {
                if key == "password" && !matches!(member, Value::Null | Value::Bool(_)) {
                    *member = MASK.into();
                }
                mask(member);
            }
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn passwords_never_reach_the_log() {
        let message = r#"[{"cmd":"Connect","p\u0061ssword":"hunter2"},{"cmd":"Say","text":" !Admin login hunter2"}]"#;
        assert_eq!(
            shown(message),
            r#"[{"cmd":"Connect","password":"********"},{"cmd":"Say","text":"!admin ********"}]"#
        );
        assert!(!shown(&message[..50]).contains("hunter2"));
    }
}

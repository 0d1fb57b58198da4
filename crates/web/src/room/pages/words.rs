//! Numbers, times and kinds as people read them.

use std::time::{Duration, SystemTime};

use tombolo_protocol::ItemFlags;

use crate::room::api::http_date;

/// `12,345`
pub(super) fn count(number: usize) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

/// Rounded down, so that 100% means all.
pub(super) fn percent(part: usize, whole: usize) -> String {
    format!("{}%", (part * 100).checked_div(whole).unwrap_or(100))
}

/// In the largest unit of which it has two.
pub(super) fn span(duration: Duration) -> String {
    match duration.as_secs() {
        seconds @ 0..120 => format!("{seconds} s"),
        seconds @ 120..7200 => format!("{} min", seconds / 60),
        seconds @ 7200..172_800 => format!("{} h", seconds / 3600),
        seconds => format!("{} days", seconds / 86_400),
    }
}

pub(super) fn ago(time: SystemTime) -> String {
    match time.elapsed().unwrap_or_default() {
        past if past.as_secs() < 60 => "just now".into(),
        past if past.as_secs() < 120 => "1 min ago".into(),
        past => format!("{} ago", span(past)),
    }
}

/// `2025-04-18 20:35:45`, which spreadsheets read as a time.
pub(in crate::room) fn utc(time: SystemTime) -> String {
    const MONTHS: &str = "JanFebMarAprMayJunJulAugSepOctNovDec";
    // `Fri, 18 Apr 2025 20:35:45 GMT` has a fixed width.
    let date = http_date(time);
    let month = MONTHS.find(&date[8..11]).unwrap_or_default() / 3 + 1;
    format!("{}-{month:02}-{} {}", &date[12..16], &date[5..7], &date[17..25])
}

/// What an item is worth, which is also the class that colours it.
pub(super) fn worth(flags: ItemFlags) -> &'static str {
    let kinds = [(ItemFlags::PROGRESSION, "progression"), (ItemFlags::USEFUL, "useful"), (ItemFlags::TRAP, "trap")];
    kinds.into_iter().find(|&(flag, _)| flags.contains(flag)).map_or("filler", |(_, kind)| kind)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_times_read_as_people_write_them() {
        assert_eq!(
            [count(999), count(1_002_030), percent(999, 1000), percent(0, 0)],
            ["999", "1,002,030", "99%", "100%"]
        );
        assert_eq!(utc(SystemTime::UNIX_EPOCH + Duration::from_secs(1_745_008_545)), "2025-04-18 20:35:45");
    }
}

//! Lets every flag be typed as Archipelago spells it.

use std::collections::HashSet;
use std::ffi::OsString;

/// Rewrites `--hint_cost` to `--hint-cost` wherever that names a flag. Values are left alone.
pub fn with_usual_flags(cli: &clap::Command, words: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut flags = HashSet::new();
    collect_flags(cli, &mut flags);
    let respell = |word: &OsString| {
        let flag = word.to_str()?.strip_prefix("--")?;
        let (name, value) = flag.split_at(flag.find('=').unwrap_or(flag.len()));
        let usual = name.replace('_', "-");
        flags.contains(usual.as_str()).then(|| format!("--{usual}{value}").into())
    };
    words.into_iter().map(|word| respell(&word).unwrap_or(word)).collect()
}

fn collect_flags<'a>(command: &'a clap::Command, flags: &mut HashSet<&'a str>) {
    for argument in command.get_arguments() {
        flags.extend(argument.get_long());
        flags.extend(argument.get_all_aliases().unwrap_or_default());
    }
    for subcommand in command.get_subcommands() {
        collect_flags(subcommand, flags);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_are_respelt_and_values_are_not() {
        let cli = clap::Command::new("t").arg(clap::Arg::new("p").long("server-password"));
        let words = ["--server_password=a_b", "--not_a_flag", "my_file"].map(OsString::from);
        assert_eq!(with_usual_flags(&cli, words), ["--server-password=a_b", "--not_a_flag", "my_file"]);
    }
}

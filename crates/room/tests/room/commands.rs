use tombolo_protocol::Permission;
use tombolo_protocol::server::MessageKind;

use crate::table::*;

#[test]
fn chat_reaches_everyone_under_the_alias() {
    let (mut table, [ada, dee, _]) = Table::seated(&[]);
    table.say(ada, "!alias Captain of the long ship");
    assert_eq!(table.say(ada, "hello").texts(dee, MessageKind::Chat), ["Captain of the l (Ada): hello"]);
    table.console("/alias Ada");
    table.console("/alias Dee Dee Plumber");
    assert_eq!(table.room.slots().map(|slot| slot.alias()).collect::<Vec<_>>(), [None, Some("Plumber"), None, None]);
    assert_eq!(table.console("welcome").texts(dee, MessageKind::ServerChat), ["[Server]: welcome"]);
}

#[test]
fn every_command_in_the_help_is_documented_and_known() {
    let manual = include_str!("../../../../docs/commands.md");
    let (mut table, [ada, ..]) = Table::seated(&[]);
    let help = [table.say(ada, "!help").reply(ada), table.console("/help").output.console.join("\n")].join("\n");
    let commands: Vec<_> =
        help.lines().filter_map(|line| line.split(' ').next().filter(|word| !word.is_empty())).collect();
    assert!(commands.len() > 30);
    for command in commands {
        assert!(manual.contains(&format!("`{command}")), "{command} is not in the manual");
        let reply = match command.starts_with('!') {
            true => table.say(ada, command).reply(ada),
            false => table.console(command).output.console.concat(),
        };
        assert!(!reply.contains("no such command"), "{command}");
    }
}

#[test]
fn a_command_with_stray_arguments_does_nothing() {
    let (mut table, [ada, ..]) = Table::seated(&[("release_mode", "enabled")]);
    assert_eq!(table.say(ada, "!release me").reply(ada), "Usage: !release");
    assert!(table.checked(1).is_empty());
}

#[test]
fn reports_describe_the_room() {
    let (mut table, [ada, dee, neil]) = Table::seated(&[]);
    table.close(neil);
    table.check(ada, &[10]);
    table.status(ada, 10);
    assert_eq!(table.say(ada, "!players").reply(dee), "2 players of 3 connected :: Team #1: Ada Dee Dee (O'Neil)");
    let status = table.say(ada, "!status DeathLink").reply(ada);
    assert!(status.contains("\nAda has 1 connection 0 of which are tagged DeathLink and is ready. (1/4)"), "{status}");
    assert!(table.say(ada, "!missing House").reply(ada).starts_with("Missing: Attic\nYour"));
    assert!(table.say(ada, "!checked Cel").reply(ada).starts_with("Checked: Cellar\n"));
}

#[test]
fn getitem_reaches_even_a_game_that_handles_its_own_items() {
    let mut table = Table::new(&[]);
    let ada = table.join("Ada", r#""items_handling":1"#);
    let heard = table.say(ada, "!getitem lantren");
    assert_eq!((heard.items(ada), heard.messages(ada, MessageKind::ItemCheat).len()), (vec![(0, LANTERN)], 1));
    table.console("/option item_cheat off");
    assert_eq!(table.say(ada, "!getitem Lantern").items(ada), []);
}

#[test]
fn names_with_apostrophes_and_spaces_need_no_quotes() {
    let (mut table, [_, dee, neil]) = Table::seated(&[]);
    assert_eq!(table.console("/send O'Neil Keeper's Key").items(neil), [(0, KEY)]);
    assert_eq!(table.console("/send_multiple 2 dee dee Rope").items(dee), [(0, ROPE), (1, ROPE)]);
    table.console(r#"/send_location "Dee Dee" Miller's Daughter's Room"#);
    table.console("/hint_location O'Neil Miller's Daughter's Room");
    table.console("/hint ONeil Spike Trap");
    assert_eq!((table.checked(2), table.hints(3)), (vec![12], vec![(1, 13, 20), (3, 12, 0)]));
}

#[test]
fn release_by_the_host_does_not_guess_the_name() {
    let (mut table, [ada, ..]) = Table::seated(&[("release_mode", "disabled")]);
    assert_eq!(table.console("/release Dee De").output.console, ["No player is called Dee De."]);
    table.console("/allow_release ada");
    table.console("/forbid_release ada");
    table.say(ada, "!release");
    assert!(table.checked(1).is_empty());
    table.console("/allow_release ada");
    table.say(ada, "!release");
    assert_eq!(table.checked(1).len(), 4);
}

#[test]
fn a_bad_option_changes_nothing_and_a_good_one_is_announced() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    for line in ["release_mode banana", "remaining_mode auto", "hint_cost -1", "item_cheat maybe", "colour red"] {
        let heard = table.console(&format!("/option {line}"));
        assert!(heard.is_nothing() && heard.output.console[0].starts_with("Nothing was changed"), "{line}");
    }
    let heard = table.console("/option release_mode auto_enabled");
    assert_eq!(got!(heard, ada, RoomUpdate).remove(0).permissions.unwrap().release, Permission::AutoEnabled);
    assert_eq!(got!(table.console("/option hint_cost 3"), ada, RoomUpdate)[0].hint_cost, Some(3));
}

#[test]
fn a_countdown_ticks_once_a_second() {
    let (mut table, [ada, dee, _]) = Table::seated(&[]);
    let steps = [table.say(ada, "!countdown 2"), table.wait(0), table.wait(1), table.wait(1)];
    let counts =
        |heard: Heard| heard.messages(dee, MessageKind::Countdown).iter().flat_map(|m| m.countdown).collect::<Vec<_>>();
    assert_eq!(steps.map(counts), [vec![2, 2], vec![], vec![1], vec![0]]);
    assert_eq!(table.room.next_tick(), None);
    table.console("/option countdown_mode disabled");
    assert!(counts(table.say(ada, "!countdown")).is_empty());
}

#[test]
fn the_admin_runs_host_commands_until_logging_out_or_leaving() {
    let (mut table, [ada, dee, _]) = Table::seated(&[("server_password", "hunter2")]);
    assert!(table.say(ada, "!admin /release Ada").reply(ada).contains("Log in"));
    table.say(ada, "!admin login hunter2");
    assert!(!table.say(dee, "!admin /exit").output.shutdown);
    assert_eq!(table.say(ada, "!admin /players").messages(ada, MessageKind::AdminCommandResult).len(), 1);
    assert!(table.say(ada, "!admin /exit").output.shutdown);
    table.say(ada, "!admin logout");
    assert!(!table.say(ada, "!admin /exit").output.shutdown);
}

#[test]
fn the_admin_password_appears_in_no_frame_and_no_log() {
    let (mut table, [ada, ..]) = Table::seated(&[("server_password", "hunter2")]);
    let lines = [
        "!admin login hunter2",
        "!ADMIN  Login hunter2",
        " !admin login hunter2",
        "!admin loginhunter2",
        "!adminlogin hunter2",
        "!admin /login hunter2",
        "!admn login hunter2",
        "! admin login hunter2",
        "/admin login hunter2",
        "!login hunter2",
        "!admin /option server_password hunter2",
        r#"!admin  /OPTION  "server-password"  hunter2"#,
        "!admin /option server_password=hunter2",
        "!admin option server_password hunter2",
        "!admin /options",
        "!options",
    ];
    for line in lines {
        let output = table.say(ada, line).output;
        assert!(!format!("{:?}", (output.frames, output.log, output.console)).contains("hunter2"), "{line}");
    }
    for line in ["how do I login here", "!hint Logic Bomb", "admin logs are long", "!admin logout"] {
        assert_eq!(table.say(ada, line).messages(ada, MessageKind::Chat)[0].message.as_deref(), Some(line));
    }
}

#[test]
fn admin_guesses_are_limited_across_connections() {
    let (mut table, [ada, dee, _]) = Table::seated(&[("server_password", "hunter2")]);
    (0..10).for_each(|guess| drop(table.say(ada, &format!("!admin login {guess}"))));
    assert!(table.say(dee, "!admin login hunter2").reply(dee).contains("Too many"));
    table.wait(30);
    assert!(table.say(dee, "!admin login hunter2").reply(dee).contains("successful"));
}

#[test]
fn clients_cannot_put_escapes_on_the_hosts_terminal() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    let tags = table.send(ada, r#"{"cmd":"ConnectUpdate","tags":["\u001b[2J"]}"#);
    table.send(ada, r#"{"cmd":"Set","key":"\u001b[2J\nforged","operations":[]}"#);
    let lines = [tags.output.log, table.console("/datastore").output.console].concat();
    assert_eq!(lines.len(), 3);
    assert!(!lines.concat().contains(char::is_control));
}

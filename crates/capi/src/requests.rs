//! Requests. Bad arguments fail the request like any other cause, so C has one place to look.

use std::error::Error;

use tombolo_client::protocol::client::Packet;
use tombolo_client::protocol::{BigInt, HintStatus, LocationId, SlotId, Value, split_frame};
use tombolo_client::{BigUint, Client, Edit, Gift, Key, Reply, Scouting};

use crate::Handle;
use crate::events::Report;
use crate::json::{self, object};
use crate::pointers::{Ids, Text, Texts};

type Checked<T> = Result<T, Box<dyn Error>>;

fn ask<T: 'static>(
    handle: Option<&mut Handle>,
    send: impl FnOnce(&Client) -> Checked<Reply<T>>,
    result: fn(T) -> Value,
) -> u64 {
    let Some(handle) = handle else { return 0 };
    handle.requests_made += 1;
    let request = handle.requests_made;
    match send(&handle.client) {
        Ok(mut reply) => {
            handle.pending.push(Box::new(move || Some(Report::outcome(request, reply.try_take()?.map(result)))))
        }
        Err(cause) => handle.reports.push_back(Report::failure(request, cause)),
    }
    request
}

fn nothing<T>(_: T) -> Value {
    Value::Null
}

fn required(text: Text) -> Checked<String> {
    Ok(text.read().ok_or("a string is null")?)
}

fn key(scope: u32, name: Text) -> Checked<Key> {
    let scopes: [fn(String) -> Key; 4] = [Key::from, Key::game, Key::team, Key::slot];
    Ok(scopes.get(scope as usize).ok_or("there is no such scope")?(required(name)?))
}

fn hint_status(code: u32) -> Checked<HintStatus> {
    Ok(HintStatus::from_code(code.into()).ok_or("there is no such hint status")?)
}

fn joules(digits: Text) -> Checked<BigUint> {
    Ok(required(digits)?.parse().map_err(|_| "joules must be decimal digits")?)
}

fn gift(json: Text) -> Checked<Gift> {
    Ok(Gift::from_json(&required(json)?.parse()?).ok_or("a gift needs an item_name and an amount")?)
}

/// Reads an object as the members of a packet, with the protocol's own checks.
fn packet(cmd: &str, json: Text) -> Checked<Option<Packet>> {
    let Value::Object(mut members) = required(json)?.parse()? else { return Err("the JSON must be an object".into()) };
    members.insert("cmd".into(), cmd.into());
    members.extend((cmd == "Set").then(|| ("key".into(), "".into())));
    let frame = Value::list([Value::Object(members)]).to_string();
    Ok(split_frame(&frame)?.first().map(Packet::decode).transpose()?.flatten())
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_confirm(handle: Option<&mut Handle>) -> u64 {
    ask(handle, |client| Ok(client.confirm()), nothing)
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_say(handle: Option<&mut Handle>, text: Text) -> u64 {
    ask(handle, |client| Ok(client.say(required(text)?)), nothing)
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_scout(handle: Option<&mut Handle>, locations: Ids, count: usize, as_hint: u32) -> u64 {
    let mode = [Scouting::Quiet, Scouting::Hint, Scouting::HintOnce].get(as_hint as usize).copied();
    let send = |client: &Client| Ok(client.scout(locations.read(count), mode.ok_or("as_hint must be 0, 1 or 2")?));
    ask(handle, send, |items| Value::list(items.iter().map(json::item)))
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_create_hint(handle: Option<&mut Handle>, finder: u32, location: i64, status: u32) -> u64 {
    ask(
        handle,
        |client| Ok(client.create_hints(SlotId(finder), vec![LocationId(location)], hint_status(status)?)),
        nothing,
    )
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_update_hint(handle: Option<&mut Handle>, finder: u32, location: i64, status: u32) -> u64 {
    ask(handle, |client| Ok(client.update_hint(SlotId(finder), LocationId(location), hint_status(status)?)), nothing)
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_bounce(handle: Option<&mut Handle>, json: Text) -> u64 {
    let send = |client: &Client| match packet("Bounce", json)? {
        Some(Packet::Bounce(bounce)) => Ok(client.bounce(bounce)),
        _ => Err("that is no Bounce".into()),
    };
    ask(handle, send, nothing)
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_send_death(handle: Option<&mut Handle>, cause: Text) -> u64 {
    ask(handle, |client| Ok(client.send_death(cause.read().as_deref())), nothing)
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_get(handle: Option<&mut Handle>, scope: u32, name: Text) -> u64 {
    ask(handle, |client| Ok(client.storage().get(key(scope, name)?)), |value| value)
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_edit(handle: Option<&mut Handle>, scope: u32, name: Text, json: Text) -> u64 {
    let send = |client: &Client| {
        let Some(Packet::Set(set)) = packet("Set", json)? else { return Err("that is no edit".into()) };
        let start = Edit::starting_from(set.default.unwrap_or(Value::Int(0)));
        let edit = set.operations.into_iter().fold(start, |edit, step| edit.then(step.operator, step.value));
        Ok(client.storage().edit(key(scope, name)?, edit))
    };
    ask(handle, send, |change| object! { "value": change.value, "before": change.before })
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_watch(handle: Option<&mut Handle>, scope: u32, name: Text) -> u64 {
    let send = |client: &Client| {
        client.storage().watch(key(scope, name)?);
        Ok(client.confirm())
    };
    ask(handle, send, nothing)
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_energy_deposit(handle: Option<&mut Handle>, digits: Text) -> u64 {
    ask(handle, |client| Ok(client.energy().deposit(joules(digits)?)), |level| BigInt::from(level).into())
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_energy_withdraw(handle: Option<&mut Handle>, digits: Text) -> u64 {
    ask(handle, |client| Ok(client.energy().withdraw(joules(digits)?)), |granted| BigInt::from(granted).into())
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_gifts_open(handle: Option<&mut Handle>, accepts_any: bool, traits: Texts) -> u64 {
    ask(handle, |client| Ok(client.gifts().open(accepts_any, traits.read())), nothing)
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_gifts_close(handle: Option<&mut Handle>) -> u64 {
    ask(handle, |client| Ok(client.gifts().close()), nothing)
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_gifts_send(handle: Option<&mut Handle>, receiver: u32, json: Text) -> u64 {
    ask(handle, |client| Ok(client.gifts().send(SlotId(receiver), gift(json)?)), nothing)
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_gifts_refund(handle: Option<&mut Handle>, json: Text) -> u64 {
    ask(handle, |client| Ok(client.gifts().refund(gift(json)?)), nothing)
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_gifts_take(handle: Option<&mut Handle>) -> u64 {
    ask(handle, |client| Ok(client.gifts().take()), |gifts| Value::list(gifts.iter().map(Gift::to_json)))
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_trade_offer(handle: Option<&mut Handle>, pool: Text, data: Text) -> u64 {
    ask(handle, |client| Ok(client.wonder_trade(&required(pool)?).offer(required(data)?)), nothing)
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_trade_take(handle: Option<&mut Handle>, pool: Text) -> u64 {
    let send = |client: &Client| Ok(client.wonder_trade(&required(pool)?).take(|_| true));
    ask(handle, send, |trade| trade.map(|trade| object! { "slot": trade.slot, "data": trade.data }).into())
}

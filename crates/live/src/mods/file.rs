//! Mods that are written as YAML.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use tombolo_options::yaml::{Node, Source};

use super::{Game, Mod, Session, State};
use crate::fields::{Change, Field, Reader, Test, entries, number, one_or_more, only_keys};
use crate::ppc::{self, Register};
use crate::{Address, Addresses, Error, Memory, Place, Problem};

/// An address database, and mods made of variables, code groups and values to hold.
pub struct ModFile {
    addresses: Addresses,
    variable_space: Option<Range<Address>>,
    mods: Vec<(String, State, Arc<DataMod>)>,
}

struct DataMod {
    /// Nothing is done, or begun, unless these hold.
    when: Vec<(Field, Test)>,
    variables: Vec<(String, u32)>,
    /// A group's name, and instructions with the place of the first.
    code: Vec<(String, Place, Vec<Instruction>)>,
    each_frame: Vec<(Field, Change)>,
}

enum Instruction {
    Word(u32),
    Branch(Place),
    Call(Place),
    LisOri(Register, Place),
}

impl ModFile {
    /// Reads a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Problem> {
        Self::read(&Source::read(path)?.document()?)
    }

    /// Reads a file's text. Its name is for messages.
    pub fn parse(name: &str, text: &str) -> Result<Self, Problem> {
        Self::read(&Source::new(name, text).document()?)
    }

    fn read(root: &Node) -> Result<Self, Problem> {
        let mut reader = Reader::new(root, &["variable_space", "mods"])?;
        let variable_space = root.get("variable_space").map(range).transpose()?;
        let mods = entries(root, "mods")?.iter().map(|(name, node)| {
            only_keys(node, &["state", "when", "variables", "code", "each_frame"])?;
            let state = node.get("state").map_or(Ok(State::Enabled), |state| {
                let expected = || state.expected("enabled, code-disabled or disabled");
                state.as_str().and_then(State::from_name).ok_or_else(expected)
            })?;
            // Another mod's variable may not have been made yet, so each sees only its own.
            let shared_names = reader.names.len();
            let data = DataMod::read(node, &mut reader)?;
            reader.names.truncate(shared_names);
            Ok((name.to_text()?, state, Arc::new(data)))
        });
        let mods = mods.collect::<Result<_, Problem>>()?;
        Ok(Self { addresses: reader.addresses, variable_space, mods })
    }

    /// The file's address database.
    pub fn addresses(&self) -> &Addresses {
        &self.addresses
    }

    /// A session with the file's mods. They begin at its first step.
    pub fn start(&self, memory: Box<dyn Memory>) -> Result<Session, Error> {
        let mut session = Session::new(memory, &self.addresses)?;
        if let Some(space) = &self.variable_space {
            session.set_variable_space(space.clone());
        }
        self.mods.iter().for_each(|(name, state, data)| session.add(name, data.clone(), *state));
        Ok(session)
    }
}

fn range(node: &Node) -> Result<Range<Address>, Problem> {
    let text = node.to_text()?;
    let range =
        text.split_once('-').and_then(|(start, end)| Some(start.trim().parse().ok()?..end.trim().parse().ok()?));
    range.filter(|range| !range.is_empty()).ok_or_else(|| node.expected("a range such as 80004000-80004100"))
}

impl DataMod {
    fn read(node: &Node, reader: &mut Reader) -> Result<Self, Problem> {
        let when = node.get("when").map_or(Ok(Vec::new()), |when| reader.tests(when))?;
        let mut variables = Vec::new();
        for (name, value) in entries(node, "variables")? {
            if reader.addresses.names().any(|known| name.as_str() == Some(known)) {
                return Err(name.error("an address has this name"));
            }
            variables.push((reader.declare(name)?, number(value, u32::MAX)?));
        }
        let mut code = Vec::new();
        for (group, changes) in entries(node, "code")? {
            for (place, instructions) in changes.to_map()? {
                let instructions = one_or_more(instructions).iter().map(|node| instruction(node, reader));
                code.push((group.to_text()?, reader.place(place)?, instructions.collect::<Result<_, _>>()?));
            }
        }
        let each_frame = node.get("each_frame").map_or(Ok(Vec::new()), |changes| reader.changes(changes))?;
        Ok(Self { when, variables, code, each_frame })
    }
}

fn instruction(node: &Node, reader: &Reader) -> Result<Instruction, Problem> {
    let text = node.to_text()?;
    let (name, operands) = text.split_once(' ').map_or((&*text, ""), |(name, operands)| (name, operands.trim()));
    let register_and_rest = || {
        let (register, rest) = operands.split_once([',', ' '])?;
        Some((Register::new(register.strip_prefix('r')?.parse().ok()?)?, rest.trim()))
    };
    let small = |text: &str| match text.strip_prefix("0x") {
        Some(digits) => i16::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    };
    let read = match (name, operands, register_and_rest()) {
        ("nop", "", _) => Some(Instruction::Word(ppc::NOP)),
        ("blr", "", _) => Some(Instruction::Word(ppc::BLR)),
        ("b", target, _) => Some(Instruction::Branch(reader.place_in(target, node)?)),
        ("bl", target, _) => Some(Instruction::Call(reader.place_in(target, node)?)),
        ("li", _, Some((register, value))) => small(value).map(|value| Instruction::Word(ppc::li(register, value))),
        ("lis_ori", _, Some((register, place))) => Some(Instruction::LisOri(register, reader.place_in(place, node)?)),
        (word, "", _) if word.trim_start_matches("0x").len() == 8 => {
            word.parse().ok().map(|Address(word)| Instruction::Word(word))
        }
        _ => None,
    };
    read.ok_or_else(|| {
        node.expected("an instruction")
            .with_help("write 8 hexadecimal digits, nop, blr, `li r3 1`, `b PLACE`, `bl PLACE` or `lis_ori r3 PLACE`")
    })
}

/// Nothing, while one of the places cannot be reached.
fn assemble(game: &mut Game, start: Address, instructions: &[Instruction]) -> Result<Option<Vec<u32>>, Error> {
    let mut words = Vec::new();
    for instruction in instructions {
        let here = start.wrapping_add(4 * words.len() as i32);
        let target = match instruction {
            Instruction::Word(_) => Some(here),
            Instruction::Branch(place) | Instruction::Call(place) | Instruction::LisOri(_, place) => {
                game.find(place)?
            }
        };
        let Some(target) = target else { return Ok(None) };
        match instruction {
            Instruction::Word(word) => words.push(*word),
            Instruction::Branch(_) => words.push(ppc::branch(here, target)?),
            Instruction::Call(_) => words.push(ppc::call(here, target)?),
            Instruction::LisOri(register, _) => words.extend(ppc::lis_ori(*register, target)),
        }
    }
    Ok(Some(words))
}

impl Mod for Arc<DataMod> {
    fn init(&mut self, game: &mut Game) -> Result<bool, Error> {
        if !game.view().holds(&self.when)? {
            return Ok(false);
        }
        for (name, value) in &self.variables {
            game.add_variable(name, 4)?;
            game.set_variable(name, &value.to_be_bytes())?;
        }
        for (group, place, instructions) in &self.code {
            let Some(start) = game.find(place)? else { return Ok(false) };
            let Some(words) = assemble(game, start, instructions)? else { return Ok(false) };
            game.add_code(group, start, &words)?;
        }
        Ok(true)
    }

    fn step(&mut self, game: &mut Game) -> Result<(), Error> {
        let mut view = game.view();
        if view.holds(&self.when)? {
            self.each_frame.iter().try_for_each(|(field, change)| view.change([(field, change)]).map(drop))?;
        }
        Ok(())
    }
}

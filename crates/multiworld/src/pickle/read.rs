//! Runs a pickle's opcodes into flat tables. There is no recursion here, so nesting costs no stack.

use std::cell::Cell;

use super::{Class, View, op};
use crate::FormatError;

/// Some forty times the opcodes of a 2,000-slot multiworld.
const MAX_OPCODES: usize = 100_000_000;
/// Python refuses to print integers of more than 4,300 digits, so no larger one reaches a client.
const MAX_INTEGER_BYTES: usize = 1_800;

/// A run of the input's bytes, or of [`Pickle::fixed`].
#[derive(Clone, Copy)]
pub(super) struct Span {
    start: u32,
    length: u32,
}

impl Span {
    pub(super) fn of<T>(self, all: &[T]) -> &[T] {
        &all[self.start as usize..][..self.length as usize]
    }
}

/// One value. What can still grow is an index into [`Pickle::growing`], so that copies share it.
#[derive(Clone, Copy)]
pub(super) enum Node {
    None,
    Bool(bool),
    Int(i64),
    BigInt(Span),
    Float(f64),
    Text(Span),
    Bytes(Span),
    Tuple(Span),
    Record(Class, Span),
    /// A list or a set.
    List(usize),
    /// Keys and values in turn.
    Dict(usize),
    /// An option, with its attributes as in a dict.
    Instance(usize),
    Class(Class),
}

/// A decoded pickle, which borrows its text from the input.
pub(crate) struct Pickle<'a> {
    pub(super) input: &'a [u8],
    pub(super) fixed: Vec<Node>,
    pub(super) growing: Vec<Vec<Node>>,
    /// What may still be copied out. A few bytes of shared references can otherwise stand for terabytes.
    pub(super) budget: Cell<usize>,
    root: Node,
}

impl<'a> Pickle<'a> {
    pub(crate) fn read(input: &'a [u8]) -> Result<Self, FormatError> {
        if input.first() != Some(&op::PROTOCOL) {
            return Err(FormatError::Foreign);
        }
        if u32::try_from(input.len()).is_err() {
            return Err(FormatError::TooLarge);
        }
        let budget = Cell::new(input.len().saturating_mul(32).saturating_add(256 << 20));
        let pickle = Pickle { input, fixed: Vec::new(), growing: Vec::new(), budget, root: Node::None };
        Machine { pickle, at: 0, stack: Vec::new(), marks: Vec::new(), memo: Vec::new() }.run()
    }

    pub(crate) fn root(&self) -> View<'_> {
        View { pickle: self, node: self.root }
    }
}

struct Machine<'a> {
    pickle: Pickle<'a>,
    at: usize,
    stack: Vec<Node>,
    marks: Vec<usize>,
    memo: Vec<Node>,
}

impl<'a> Machine<'a> {
    fn run(mut self) -> Result<Pickle<'a>, FormatError> {
        for _ in 0..MAX_OPCODES {
            let [opcode] = self.array()?;
            if opcode == op::STOP {
                self.pickle.root = self.pop()?;
                return Ok(self.pickle);
            }
            if let Some(node) = self.step(opcode)? {
                self.stack.push(node);
            }
        }
        Err(FormatError::TooLarge)
    }

    /// Carries out one opcode and returns what it pushes.
    #[inline(always)]
    fn step(&mut self, opcode: u8) -> Result<Option<Node>, FormatError> {
        Ok(Some(match opcode {
            op::NONE => Node::None,
            op::TRUE | op::FALSE => Node::Bool(opcode == op::TRUE),
            op::INT1 => Node::Int(u8::from_le_bytes(self.array()?).into()),
            op::INT2 => Node::Int(u16::from_le_bytes(self.array()?).into()),
            op::INT4 => Node::Int(i32::from_le_bytes(self.array()?).into()),
            op::LONG1 | op::LONG4 => self.long(opcode == op::LONG1)?,
            op::FLOAT => Node::Float(f64::from_be_bytes(self.array()?)),
            op::TEXT1 | op::TEXT4 => Node::Text(self.counted(opcode == op::TEXT1)?),
            op::BYTES1 | op::BYTES4 => Node::Bytes(self.counted(opcode == op::BYTES1)?),
            op::EMPTY_TUPLE => self.tuple(self.stack.len()),
            op::TUPLE1..=op::TUPLE3 => self.last(usize::from(opcode - op::TUPLE1) + 1).map(|at| self.tuple(at))?,
            op::TUPLE | op::FROZEN_SET => self.mark().map(|at| self.tuple(at))?,
            op::EMPTY_LIST | op::EMPTY_SET => Node::List(self.container()),
            op::EMPTY_DICT => Node::Dict(self.container()),
            op::GET1 | op::GET4 => {
                let index = self.number(opcode == op::GET1)?;
                *self.memo.get(index).ok_or_else(|| self.damaged())?
            }
            op::GLOBAL => {
                let (module, name) = (self.line()?, self.line()?);
                class(module, name)?
            }
            op::STACK_GLOBAL => match (self.pop()?, self.pop()?) {
                (Node::Text(name), Node::Text(module)) => {
                    class(module.of(self.pickle.input), name.of(self.pickle.input))?
                }
                _ => return Err(self.damaged()),
            },
            op::REDUCE | op::NEW_OBJECT => self.construct()?,
            _ => return self.rearrange(opcode).map(|()| None),
        }))
    }

    /// The opcodes that push nothing.
    fn rearrange(&mut self, opcode: u8) -> Result<(), FormatError> {
        match opcode {
            op::PROTOCOL => drop(self.array::<1>()?),
            op::FRAME => drop(self.array::<8>()?),
            op::MARK => self.marks.push(self.stack.len()),
            op::POP => drop(self.pop()?),
            op::POP_MARK => self.mark().map(|at| self.stack.truncate(at))?,
            op::MEMOIZE => self.remember(self.memo.len())?,
            op::PUT1 | op::PUT4 => self.number(opcode == op::PUT1).and_then(|index| self.remember(index))?,
            op::APPEND => self.last(1).and_then(|at| self.extend(at, false))?,
            op::SET_ITEM => self.last(2).and_then(|at| self.extend(at, true))?,
            op::APPENDS | op::ADD_ITEMS => self.mark().and_then(|at| self.extend(at, false))?,
            op::SET_ITEMS => self.mark().and_then(|at| self.extend(at, true))?,
            op::BUILD => match (self.pop()?, self.stack.last()) {
                (Node::Dict(state), Some(&Node::Instance(instance))) => {
                    self.pickle.growing[instance] = std::mem::take(&mut self.pickle.growing[state]);
                }
                (_, Some(Node::Instance(_))) => {}
                _ => return Err(self.damaged()),
            },
            _ => return Err(self.damaged()),
        }
        Ok(())
    }

    fn construct(&mut self) -> Result<Node, FormatError> {
        let (Node::Tuple(arguments), Node::Class(class)) = (self.pop()?, self.pop()?) else {
            return Err(self.damaged());
        };
        Ok(match (class, arguments.of(&self.pickle.fixed)) {
            (Class::Set, []) => Node::List(self.container()),
            (Class::Counter, []) => Node::Dict(self.container()),
            (Class::Set, &[members @ (Node::List(_) | Node::Tuple(_))]) => members,
            (Class::Counter, &[counts @ Node::Dict(_)]) => counts,
            (Class::SlotType | Class::HintStatus | Class::ClientStatus, &[number @ Node::Int(_)]) => number,
            (Class::NetworkItem | Class::NetworkSlot | Class::Hint, _) => Node::Record(class, arguments),
            (Class::Option, []) => Node::Instance(self.container()),
            (Class::Option, _) => Node::Tuple(arguments),
            _ => return Err(self.damaged()),
        })
    }

    fn long(&mut self, short: bool) -> Result<Node, FormatError> {
        let span = self.counted(short)?;
        let bytes = span.of(self.pickle.input);
        if bytes.len() > MAX_INTEGER_BYTES {
            return Err(FormatError::TooLarge);
        }
        let negative = bytes.last().is_some_and(|&byte| byte >= 0x80);
        let mut word = [if negative { 0xff } else { 0 }; 8];
        let Some(low) = word.get_mut(..bytes.len()) else { return Ok(Node::BigInt(span)) };
        low.copy_from_slice(bytes);
        Ok(Node::Int(i64::from_le_bytes(word)))
    }

    fn tuple(&mut self, from: usize) -> Node {
        // Every member took an opcode, and `MAX_OPCODES` fits 32 bits.
        let span = Span { start: self.pickle.fixed.len() as u32, length: (self.stack.len() - from) as u32 };
        self.pickle.fixed.extend(self.stack.drain(from..));
        Node::Tuple(span)
    }

    fn container(&mut self) -> usize {
        self.pickle.growing.push(Vec::new());
        self.pickle.growing.len() - 1
    }

    /// Moves the top of the stack, from `from` on, into the container just below it.
    fn extend(&mut self, from: usize, pairs: bool) -> Result<(), FormatError> {
        let index = match from.checked_sub(1).map(|below| self.stack[below]) {
            Some(Node::List(index)) if !pairs => index,
            Some(Node::Dict(index)) if pairs && (self.stack.len() - from).is_multiple_of(2) => index,
            _ => return Err(self.damaged()),
        };
        self.pickle.growing[index].extend(self.stack.drain(from..));
        Ok(())
    }

    fn remember(&mut self, index: usize) -> Result<(), FormatError> {
        let top = *self.stack.last().ok_or_else(|| self.damaged())?;
        // Python numbers its memo without gaps, so a far index is never a reason to allocate.
        match index.cmp(&self.memo.len()) {
            std::cmp::Ordering::Less => self.memo[index] = top,
            std::cmp::Ordering::Equal => self.memo.push(top),
            std::cmp::Ordering::Greater => return Err(self.damaged()),
        }
        Ok(())
    }

    fn pop(&mut self) -> Result<Node, FormatError> {
        self.stack.pop().ok_or_else(|| self.damaged())
    }

    fn last(&self, count: usize) -> Result<usize, FormatError> {
        self.stack.len().checked_sub(count).ok_or_else(|| self.damaged())
    }

    fn mark(&mut self) -> Result<usize, FormatError> {
        self.marks.pop().filter(|&mark| mark <= self.stack.len()).ok_or_else(|| self.damaged())
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], FormatError> {
        let Some(bytes) = self.pickle.input[self.at..].first_chunk() else { return Err(FormatError::Truncated) };
        self.at += N;
        Ok(*bytes)
    }

    fn number(&mut self, short: bool) -> Result<usize, FormatError> {
        Ok(if short { u8::from_le_bytes(self.array()?).into() } else { u32::from_le_bytes(self.array()?) as usize })
    }

    fn counted(&mut self, short: bool) -> Result<Span, FormatError> {
        let length = self.number(short)?;
        if length > self.pickle.input.len() - self.at {
            return Err(FormatError::Truncated);
        }
        let span = Span { start: self.at as u32, length: length as u32 };
        self.at += length;
        Ok(span)
    }

    fn line(&mut self) -> Result<&'a [u8], FormatError> {
        let rest = &self.pickle.input[self.at..];
        let length = rest.iter().position(|&byte| byte == b'\n').ok_or(FormatError::Truncated)?;
        self.at += length + 1;
        Ok(&rest[..length])
    }

    #[cold]
    fn damaged(&self) -> FormatError {
        FormatError::Damaged(format!("its pickle makes no sense at byte {}", self.at))
    }
}

fn class(module: &[u8], name: &[u8]) -> Result<Node, FormatError> {
    let [module, name] = [module, name].map(|text| String::from_utf8_lossy(&text[..text.len().min(200)]));
    Class::find(&module, &name).map(Node::Class).ok_or_else(|| FormatError::Forbidden(format!("{module}.{name}")))
}

//! Streams pickle opcodes (protocol 4) with no tree in between.

use super::{Class, op};

pub(crate) struct Writer {
    bytes: Vec<u8>,
    /// The classes named so far, in the order of their memo entries. Nothing else is memoized.
    classes: Vec<Class>,
}

impl Writer {
    pub(crate) fn new() -> Self {
        Self { bytes: vec![op::PROTOCOL, 4], classes: Vec::new() }
    }

    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.bytes.push(op::STOP);
        self.bytes
    }

    fn put(&mut self, opcode: u8, operand: &[u8]) -> &mut Self {
        self.bytes.push(opcode);
        self.bytes.extend_from_slice(operand);
        self
    }

    fn counted(&mut self, [short, long]: [u8; 2], bytes: &[u8]) -> &mut Self {
        match u8::try_from(bytes.len()) {
            Ok(length) => self.put(short, &[length]),
            Err(_) => self.put(long, &(bytes.len() as u32).to_le_bytes()),
        };
        self.bytes.extend_from_slice(bytes);
        self
    }

    pub(crate) fn none(&mut self) -> &mut Self {
        self.put(op::NONE, &[])
    }

    pub(crate) fn flag(&mut self, flag: bool) -> &mut Self {
        self.put(if flag { op::TRUE } else { op::FALSE }, &[])
    }

    pub(crate) fn int(&mut self, number: impl Into<i64>) -> &mut Self {
        let number = number.into();
        let bytes = number.to_le_bytes();
        match number {
            0..=0xff => self.put(op::INT1, &bytes[..1]),
            0x100..=0xffff => self.put(op::INT2, &bytes[..2]),
            -0x8000_0000..=0x7fff_ffff => self.put(op::INT4, &bytes[..4]),
            _ => self.long(&bytes),
        }
    }

    /// An integer of any size, in two's complement with the low byte first.
    pub(super) fn long(&mut self, bytes: &[u8]) -> &mut Self {
        self.counted([op::LONG1, op::LONG4], bytes)
    }

    pub(crate) fn float(&mut self, number: f64) -> &mut Self {
        self.put(op::FLOAT, &number.to_be_bytes())
    }

    pub(crate) fn text(&mut self, text: &str) -> &mut Self {
        self.counted([op::TEXT1, op::TEXT4], text.as_bytes())
    }

    pub(crate) fn tuple(&mut self, members: impl FnOnce(&mut Self)) -> &mut Self {
        members(self.put(op::MARK, &[]));
        self.put(op::TUPLE, &[])
    }

    /// Makes a tuple of the last `N` values.
    pub(crate) fn tuple_of_last<const N: u8>(&mut self) -> &mut Self {
        const { assert!(1 <= N && N <= 3) };
        self.put(op::TUPLE1 + N - 1, &[])
    }

    pub(crate) fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        each: impl FnMut(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        self.container([op::EMPTY_LIST, op::APPENDS], items, each)
    }

    pub(crate) fn set<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        each: impl FnMut(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        self.container([op::EMPTY_SET, op::ADD_ITEMS], items, each)
    }

    /// `each` writes a key and then its value.
    pub(crate) fn dict<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        each: impl FnMut(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        self.container([op::EMPTY_DICT, op::SET_ITEMS], items, each)
    }

    /// A dictionary whose keys and values `entries` writes in turn.
    pub(crate) fn record(&mut self, entries: impl FnOnce(&mut Self)) -> &mut Self {
        entries(self.put(op::EMPTY_DICT, &[op::MARK]));
        self.put(op::SET_ITEMS, &[])
    }

    fn container<T>(
        &mut self,
        [open, close]: [u8; 2],
        items: impl IntoIterator<Item = T>,
        mut each: impl FnMut(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        self.put(open, &[op::MARK]);
        for item in items {
            each(self, item);
        }
        self.put(close, &[])
    }

    /// One of `NetUtils`' enums or named tuples.
    pub(crate) fn object(&mut self, class: Class, arguments: impl FnOnce(&mut Self) -> &mut Self) -> &mut Self {
        if let Some(index) = self.classes.iter().position(|&known| known == class) {
            self.put(op::GET1, &[index as u8]);
        } else {
            self.classes.push(class);
            self.text("NetUtils").text(&format!("{class:?}")).put(op::STACK_GLOBAL, &[op::MEMOIZE]);
        }
        arguments(self.put(op::MARK, &[])).put(op::TUPLE, &[op::REDUCE])
    }
}

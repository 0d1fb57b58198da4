//! Typed access to a decoded pickle. Every look is paid for from the pickle's budget.

use std::borrow::Cow;

use super::read::{Node, Pickle};
use crate::FormatError;

/// About what a value takes in memory once it is copied out.
const NODE_COST: usize = 32;

/// One value of a pickle.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(super) pickle: &'a Pickle<'a>,
    pub(super) node: Node,
}

impl<'a> View<'a> {
    pub(crate) fn is_none(self) -> bool {
        matches!(self.node, Node::None)
    }

    pub(crate) fn int<T: TryFrom<i64>>(self) -> Result<T, FormatError> {
        let number = match self.node {
            Node::Int(number) => number,
            Node::Bool(flag) => flag.into(),
            _ => return Err(expected("a whole number")),
        };
        T::try_from(number).map_err(|_| FormatError::Damaged(format!("the number {number} is out of range")))
    }

    pub(crate) fn flag(self) -> Result<bool, FormatError> {
        Ok(self.int::<i64>()? != 0)
    }

    pub(crate) fn float(self) -> Result<f64, FormatError> {
        match self.node {
            Node::Float(number) => Ok(number),
            _ => Ok(self.int::<i64>()? as f64),
        }
    }

    /// Python's strings may hold lone surrogates, which become U+FFFD.
    pub(crate) fn text(self) -> Result<Cow<'a, str>, FormatError> {
        let Node::Text(span) = self.node else { return Err(expected("text")) };
        let bytes = span.of(self.pickle.input);
        self.spend(bytes.len())?;
        Ok(str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed))
    }

    pub(crate) fn string(self) -> Result<String, FormatError> {
        self.text().map(Cow::into_owned)
    }

    /// The members of a list, tuple or set.
    pub(crate) fn members(self) -> Result<impl ExactSizeIterator<Item = View<'a>>, FormatError> {
        let nodes = match self.node {
            Node::Tuple(span) | Node::Record(_, span) => span.of(&self.pickle.fixed),
            Node::List(index) => &self.pickle.growing[index],
            _ => return Err(expected("a list")),
        };
        self.spend(nodes.len().saturating_mul(NODE_COST))?;
        Ok(nodes.iter().map(move |&node| View { node, ..self }))
    }

    pub(crate) fn list<T>(self, read: impl FnMut(Self) -> Result<T, FormatError>) -> Result<Vec<T>, FormatError> {
        self.members()?.map(read).collect()
    }

    /// The first `N` members. Those that an older release did not write yet are `None`.
    pub(crate) fn fields<const N: usize>(self) -> Result<[View<'a>; N], FormatError> {
        let mut members = self.members()?;
        Ok(std::array::from_fn(|_| members.next().unwrap_or(View { node: Node::None, ..self })))
    }

    pub(crate) fn entries(self) -> Result<impl ExactSizeIterator<Item = (View<'a>, View<'a>)>, FormatError> {
        let (Node::Dict(index) | Node::Instance(index)) = self.node else { return Err(expected("a dictionary")) };
        let nodes = &self.pickle.growing[index];
        self.spend(nodes.len().saturating_mul(NODE_COST))?;
        let view = move |node| View { node, ..self };
        Ok(nodes.as_chunks().0.iter().map(move |&[key, value]| (view(key), view(value))))
    }

    /// A dictionary's entry, unless it is absent or `None`.
    pub(crate) fn get(self, key: &str) -> Result<Option<View<'a>>, FormatError> {
        let is_key = |view: View| matches!(view.node, Node::Text(span) if span.of(self.pickle.input) == key.as_bytes());
        Ok(self.entries()?.find(|&(name, _)| is_key(name)).map(|(_, value)| value).filter(|value| !value.is_none()))
    }

    /// Reads an entry that may be absent, and names it in any error.
    pub(crate) fn optional<T>(
        self,
        key: &str,
        read: impl FnOnce(Self) -> Result<T, FormatError>,
    ) -> Result<Option<T>, FormatError> {
        self.get(key)?.map(read).transpose().map_err(|error| match error {
            FormatError::Damaged(cause) => FormatError::Damaged(format!("in `{key}`, {cause}")),
            other => other,
        })
    }

    pub(crate) fn required<T>(
        self,
        key: &str,
        read: impl FnOnce(Self) -> Result<T, FormatError>,
    ) -> Result<T, FormatError> {
        self.optional(key, read)?.ok_or_else(|| FormatError::Damaged(format!("`{key}` is missing")))
    }

    /// Calls `read` with each entry of the dictionary under `key`, if there is one.
    pub(crate) fn each(
        self,
        key: &str,
        mut read: impl FnMut(Self, Self) -> Result<(), FormatError>,
    ) -> Result<(), FormatError> {
        self.optional(key, |table| table.entries()?.try_for_each(|(key, value)| read(key, value))).map(drop)
    }

    pub(super) fn spend(self, cost: usize) -> Result<(), FormatError> {
        let Some(left) = self.pickle.budget.get().checked_sub(cost) else { return Err(FormatError::TooLarge) };
        self.pickle.budget.set(left);
        Ok(())
    }
}

#[cold]
pub(super) fn expected(what: &str) -> FormatError {
    FormatError::Damaged(format!("{what} was expected"))
}

//! Values on their way into and out of a row. Only integers, text and bytes are stored, which both databases have.

use std::borrow::Cow;
use std::time::{Duration, SystemTime};

#[derive(Debug)]
pub(crate) enum Cell<'a> {
    Null,
    Integer(i64),
    Text(Cow<'a, str>),
    Bytes(Cow<'a, [u8]>),
}

/// A statement's parameters.
macro_rules! values {
    ($($value:expr),* $(,)?) => { &[$($crate::database::backend::Cell::from($value)),*] };
}
pub(crate) use values;

impl From<u64> for Cell<'_> {
    fn from(number: u64) -> Self {
        Self::Integer(number.try_into().unwrap_or(i64::MAX))
    }
}

impl From<bool> for Cell<'_> {
    fn from(switch: bool) -> Self {
        Self::Integer(switch.into())
    }
}

/// In milliseconds, and small enough to be added to a time.
impl From<Duration> for Cell<'_> {
    fn from(span: Duration) -> Self {
        Self::Integer(span.as_millis().min(1 << 60) as i64)
    }
}

impl From<SystemTime> for Cell<'_> {
    fn from(time: SystemTime) -> Self {
        time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().into()
    }
}

impl<'a> From<&'a String> for Cell<'a> {
    fn from(text: &'a String) -> Self {
        Self::Text(if text.contains('\0') { text.replace('\0', "\u{fffd}").into() } else { text.into() })
    }
}

impl<'a> From<&'a [u8]> for Cell<'a> {
    fn from(bytes: &'a [u8]) -> Self {
        Self::Bytes(bytes.into())
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, T::into)
    }
}

pub(crate) trait FromCell: Sized {
    fn from_cell(cell: Cell) -> Option<Self>;
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl FromCell for $number {
            fn from_cell(cell: Cell) -> Option<Self> {
                if let Cell::Integer(number) = cell { number.try_into().ok() } else { None }
            }
        }
    )*};
}
numbers!(u8, u16, u32, u64);

impl FromCell for bool {
    fn from_cell(cell: Cell) -> Option<Self> {
        u64::from_cell(cell).map(|number| number != 0)
    }
}

impl FromCell for SystemTime {
    fn from_cell(cell: Cell) -> Option<Self> {
        Self::UNIX_EPOCH.checked_add(Duration::from_millis(u64::from_cell(cell)?))
    }
}

impl FromCell for String {
    fn from_cell(cell: Cell) -> Option<Self> {
        if let Cell::Text(text) = cell { Some(text.into_owned()) } else { None }
    }
}

impl FromCell for Vec<u8> {
    fn from_cell(cell: Cell) -> Option<Self> {
        if let Cell::Bytes(bytes) = cell { Some(bytes.into_owned()) } else { None }
    }
}

impl<T: FromCell> FromCell for Option<T> {
    fn from_cell(cell: Cell) -> Option<Self> {
        if let Cell::Null = cell { Some(None) } else { T::from_cell(cell).map(Some) }
    }
}

/// The cells of a row that have not been taken yet.
pub(crate) struct Row(std::vec::IntoIter<Cell<'static>>);

impl Row {
    pub fn take<T: FromCell>(&mut self) -> Option<T> {
        T::from_cell(self.0.next()?)
    }
}

impl FromIterator<Cell<'static>> for Row {
    fn from_iter<I: IntoIterator<Item = Cell<'static>>>(cells: I) -> Self {
        Self(Vec::from_iter(cells).into_iter())
    }
}

/// What a row is read as. `None` means that it does not fit.
pub(crate) trait FromRow: Sized {
    fn from_row(row: &mut Row) -> Option<Self>;
}

impl FromRow for () {
    fn from_row(_: &mut Row) -> Option<Self> {
        Some(())
    }
}

impl<T: FromCell> FromRow for T {
    fn from_row(row: &mut Row) -> Option<Self> {
        row.take()
    }
}

impl<A: FromRow, B: FromRow> FromRow for (A, B) {
    fn from_row(row: &mut Row) -> Option<Self> {
        Some((A::from_row(row)?, B::from_row(row)?))
    }
}

impl<A: FromRow, B: FromRow, C: FromRow> FromRow for (A, B, C) {
    fn from_row(row: &mut Row) -> Option<Self> {
        Some((A::from_row(row)?, B::from_row(row)?, C::from_row(row)?))
    }
}

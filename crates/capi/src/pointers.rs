//! Every read and write through a pointer from C. Only C can make these types, so the header's promises hold.

use std::ffi::{CStr, CString, c_char};

use tombolo_client::protocol::LocationId;

/// `const char *`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Text(*const c_char);

/// `const char *const *`, ended by null.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Texts(*const Text);

/// An array of `int64_t`, whose length is the next argument.
#[repr(transparent)]
pub(crate) struct Ids(*mut i64);

impl Text {
    pub fn read(self) -> Option<String> {
        // SAFETY: the caller promises a string that ends with a zero.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) }.to_string_lossy().into_owned())
    }
}

impl Texts {
    pub fn read(self) -> Vec<String> {
        if self.0.is_null() {
            return Vec::new();
        }
        // SAFETY: the caller promises a null at the list's end, where this stops.
        (0..).map_while(|position| unsafe { self.0.add(position).read() }.read()).collect()
    }
}

impl Ids {
    pub fn read(self, count: usize) -> Vec<LocationId> {
        let count = if self.0.is_null() { 0 } else { count };
        // SAFETY: the caller promises `count` elements.
        (0..count).map(|position| LocationId(unsafe { self.0.add(position).read() })).collect()
    }

    pub fn write(self, capacity: usize, ids: impl IntoIterator<Item = i64>) {
        let capacity = if self.0.is_null() { 0 } else { capacity };
        for (position, id) in (0..capacity).zip(ids) {
            // SAFETY: the caller promises room for `capacity` elements.
            unsafe { self.0.add(position).write(id) };
        }
    }
}

/// A zero within another player's text must not cut it short.
pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

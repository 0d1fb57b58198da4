//! Project tasks that need outside programs.

fn main() {}

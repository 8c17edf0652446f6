//! The `stackwell` command.
fn main() {}

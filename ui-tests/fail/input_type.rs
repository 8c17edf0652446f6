// error: a program cannot read a `u64`
use stackwell::{Inputs, Program};

#[derive(Inputs)]
struct Order {
    cents: u64,
}

fn main() {
    Program::<Order, bool>::compile("cents > 500").unwrap();
}

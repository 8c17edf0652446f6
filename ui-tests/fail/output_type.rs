// error: a program cannot give a `i32`
use stackwell::{Inputs, Program};

#[derive(Inputs)]
struct Order {
    cents: i64,
}

fn main() {
    Program::<Order, i32>::compile("cents / 2").unwrap();
}

// error: cannot be a program's inputs
use stackwell::Program;

#[derive(Debug)]
struct Order {
    cents: i64,
}

fn main() {
    Program::<Order, bool>::compile("cents > 500").unwrap();
}

// error: a program cannot give a `Quote`
use stackwell::Program;

#[derive(Debug)]
struct Quote {
    cents: i32,
}

fn main() {
    Program::<(), Quote>::compile("Quote { cents: 450 }").unwrap();
}

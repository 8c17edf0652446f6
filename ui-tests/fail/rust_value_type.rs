// error: an expression cannot use a Rust value of type
use stackwell::typed::prelude::*;

fn main() {
    let items = Some(3_i64);
    let e = expr! { items + 1 };
    e.eval();
}

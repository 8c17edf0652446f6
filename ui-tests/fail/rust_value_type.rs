// error: an expression cannot use a Rust value of type `u8`
use stackwell::typed::prelude::*;

fn main() {
    let items = 3_u8;
    let e = expr! { items + 1 };
    e.eval();
}

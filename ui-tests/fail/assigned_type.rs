// error: expected `i64`, found `f64`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let mut n = 1; n = 2.5; n };
    e.eval();
}

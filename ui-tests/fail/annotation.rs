// error: expected `f64`, found `i64`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let rate: f64 = 1; rate };
    e.eval();
}

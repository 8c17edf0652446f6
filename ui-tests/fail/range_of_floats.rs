// error: expected `i64`, found `f64`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { for i in 0..3.0 { set(i); } get() };
    e.eval();
}

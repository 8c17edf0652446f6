// error: an expression cannot call a Rust value of type `f64`
use stackwell::typed::prelude::*;

fn main() {
    let rate: f64 = 0.5;
    let e = expr! { rate(1.0 + 1.0) };
    e.eval();
}

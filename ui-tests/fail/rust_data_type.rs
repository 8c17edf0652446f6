// error: the expression takes this for `i64`, but it is a Rust value of type `f64`
use stackwell::typed::prelude::*;

fn main() {
    let prices = [0.5_f64, 2.0];
    let e = expr! { prices.iter().sum() };
    e.eval();
}

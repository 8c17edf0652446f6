// error: expected `f64`, found `i64`
use stackwell::typed::prelude::*;

fn main() {
    let cents: i64 = 200;
    let e = expr! { let total: f64 = cents; total };
    e.eval();
}

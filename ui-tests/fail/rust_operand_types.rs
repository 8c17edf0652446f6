// error: the operands have different types: `i64` and `f64`
use stackwell::typed::prelude::*;

fn main() {
    let cents: i64 = 200;
    let e = expr! { cents * 1.5 };
    e.eval();
}

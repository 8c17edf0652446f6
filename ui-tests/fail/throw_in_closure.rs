// error: this expression may throw
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let invert = |n| 100 / n; invert(4) };
    e.eval();
}

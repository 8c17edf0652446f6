// error: expected a function, found `i64`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let rate = 3; rate(1 + 1) };
    e.eval();
}

// error: `i64` is not a function
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let rate = 3; rate(1 + 1) };
    e.eval();
}

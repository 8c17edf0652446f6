// error: expected `bool`, found `i64`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let mut n = 3; while n { n -= 1; } n };
    e.eval();
}

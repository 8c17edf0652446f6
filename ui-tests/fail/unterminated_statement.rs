// error: expected `()`, found `i64`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { if true { 1 } else { 2 } - 1 };
    e.eval();
}

// error: a condition must be `bool`, but this is `i64`
use stackwell::typed::prelude::*;

fn main() {
    let items = 3;
    let e = expr! { if items { 1 } else { 0 } };
    e.eval();
}

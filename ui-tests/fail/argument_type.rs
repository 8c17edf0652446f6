// error: expected `i64`, found `bool`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let double = |n: i64| n * 2; double(true) };
    e.eval();
}

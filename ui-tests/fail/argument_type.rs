// error: wrong argument: the function takes `i64`, but is given `bool`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let double = |n: i64| n * 2; double(true) };
    e.eval();
}

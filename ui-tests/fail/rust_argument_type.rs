// error: wrong argument: the function takes `i64`, but is given `bool`
use stackwell::typed::prelude::*;

fn main() {
    let double = |n: i64| n * 2;
    let e = expr! { double(true) };
    e.eval();
}

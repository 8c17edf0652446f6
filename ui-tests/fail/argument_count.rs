// error: wrong number of arguments
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let sum = |a: i64, b: i64| a + b; sum(1) };
    e.eval();
}

// error: this function takes 2 arguments, not 1
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let sum = |a: i64, b: i64| a + b; sum(1) };
    e.eval();
}

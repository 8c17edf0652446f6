// error: a `fn` cannot use the local `k`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let k = 2; fn scale(n: i64) -> i64 { n * k } scale(2) };
    e.eval();
}

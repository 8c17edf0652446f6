// error: `fn` items are not available in `expr!`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { fn double(n: i64) -> i64 { n * 2 } double(2) };
    e.eval();
}

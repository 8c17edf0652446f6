// error: `+` cannot take `i64` and `f64`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { 1 + 2.0 };
    e.compile().exec(hlist![]);
}

// error: `i64` has no method `sqrt`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { 16.sqrt() };
    e.eval();
}

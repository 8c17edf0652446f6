// error: no method
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { 1.lt(2) as i64 };
    e.eval();
}

// error: this operator or method does not apply to `i64`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { 16.sqrt() };
    e.eval();
}

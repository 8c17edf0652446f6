// error: number out of range for `i64`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { 9223372036854775808 };
    e.eval();
}

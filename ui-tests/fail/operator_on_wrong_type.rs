// error: this operator or method does not apply to `bool`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { true + true };
    e.eval();
}

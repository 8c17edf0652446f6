// error: `+` cannot take `bool`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { true + true };
    e.eval();
}

// error: [E0425]
use stackwell::typed::prelude::*;

fn main() {
    let price = 5;
    let e = expr! { prise * 2 };
    e.eval();
}

// error: cannot assign to `total`, which is an input
use stackwell::typed::prelude::*;

fn main() {
    let total = 1;
    let e = expr! { total += 1; total };
    e.eval();
}

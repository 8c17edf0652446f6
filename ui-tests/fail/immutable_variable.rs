// error: cannot assign to `total`, which is immutable
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let total = 1; total += 1; total };
    e.eval();
}

// error: cannot assign to an immutable variable
use stackwell::typed::prelude::*;

fn main() {
    let x = var::<U0, i64>();
    let e = let_(val(1), seq(assign(x, val(2)), x));
    e.eval();
}

// error: unbound variable
use stackwell::typed::prelude::*;

fn main() {
    let e = let_(val(1), var::<U1, i64>());
    e.eval();
}

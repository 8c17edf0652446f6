// error: the operands have different types: `i64` and `bool`
use stackwell::typed::prelude::*;

fn main() {
    let e = val(1) + val(true);
    e.eval();
}

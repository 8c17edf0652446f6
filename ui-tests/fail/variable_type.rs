// error: this variable holds `i64`, but is used as `bool`
use stackwell::typed::prelude::*;

fn main() {
    let e = let_(val(1), var::<U0, bool>());
    e.eval();
}

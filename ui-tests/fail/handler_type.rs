// error: the branches have different types
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { catch(1 / 0, false) };
    e.eval();
}

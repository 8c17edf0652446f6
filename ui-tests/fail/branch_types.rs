// error: the branches have different types
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { if true { 1 } else { 2.5 } };
    e.eval();
}

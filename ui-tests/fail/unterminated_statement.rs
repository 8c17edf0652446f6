// error: a statement with no `;` must give `()`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { if true { 1 } else { 2 } - 1 };
    e.eval();
}

// error: `choose` is not available in `expr!`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { choose(1, 2) };
    e.eval();
}

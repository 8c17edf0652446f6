// error: `break` is not available in `expr!`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let mut n = 0; loop { n += 1; if n == 3 { break; } } n };
    e.eval();
}

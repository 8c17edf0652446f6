// error: cannot assign to `n`, which is captured
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let mut n = 0; let bump = || n += 1; bump(); n };
    e.eval();
}

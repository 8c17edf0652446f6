// error: this expression may throw
use stackwell::typed::prelude::*;

fn main() {
    let (cents, items) = (900, 3);
    let e = expr! { cents / items };
    e.eval();
}

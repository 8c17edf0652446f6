// error: this expression may throw
use stackwell::typed::prelude::*;

fn main() {
    let rates = [7, 19];
    let e = expr! { 100 + rates[1] };
    e.eval();
}

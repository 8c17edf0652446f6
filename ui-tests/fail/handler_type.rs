// error: the handler gives `bool`, but what it guards gives `i64`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { catch(1 / 0, false) };
    e.eval();
}

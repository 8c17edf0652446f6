// error: this expression may throw
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { catch(throw("first"), throw("second")) };
    e.eval();
}

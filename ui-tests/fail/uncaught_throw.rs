// error: this expression may throw
use stackwell::typed::prelude::*;

fn main() {
    let e = val(1) + throw();
    e.compile().exec(hlist![]);
}

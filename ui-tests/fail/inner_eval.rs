// error: `eval`
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { 1 + print(2).eval() };
    e.eval();
}

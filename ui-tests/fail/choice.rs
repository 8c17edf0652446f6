// error: choice cannot be compiled in
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { choose(1, 2) };
    e.eval();
}

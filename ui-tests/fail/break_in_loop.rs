// error: `break` outside a loop of its own function
use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let mut n = 0; loop { n += 1; (|| { break; })(); } n };
    e.eval();
}

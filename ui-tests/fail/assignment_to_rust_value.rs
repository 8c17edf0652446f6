// error: cannot assign to `total`: it is not a variable of this `expr!`
use stackwell::typed::prelude::*;

fn main() {
    let total = 1;
    let e = expr! { total += 1; total };
    e.eval();
}

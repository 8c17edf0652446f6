// error: this is not part of the language
use stackwell::typed::prelude::*;

fn main() {
    let rates = [7, 19];
    let e = expr! { 100 + rates[1] };
    e.eval();
}

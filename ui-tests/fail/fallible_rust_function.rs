// error: this expression may throw
use stackwell::typed::prelude::*;

fn main() {
    let parse = |text: &str| text.parse::<i64>();
    let e = expr! { parse("7") };
    e.eval();
}

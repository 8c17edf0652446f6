// error: stack underflow: MUL needs two numbers
use stackwell::typed::prelude::*;

fn main() {
    let code = val(2).comp(mul());
    code.exec(hlist![]);
}

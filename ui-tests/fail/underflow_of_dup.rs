// error: stack underflow: DUP or PICK
use stackwell::typed::prelude::*;

fn main() {
    let code = dup().then(mul());
    code.exec(hlist![]);
}

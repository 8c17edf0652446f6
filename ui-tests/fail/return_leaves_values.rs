// error: RET needs the function's result, and nothing else
use stackwell::typed::prelude::*;

fn main() {
    let body = code::lookup::<U0>().then(push(1)).then(code::ret());
    code::lambda(body).then(push(1)).then(code::app()).exec(hlist![]);
}

use stackwell::typed::prelude::*;

fn main() {
    let body = code::lookup::<U0>().then(push(1)).then(add()).then(code::ret());
    code::lambda(body).then(push(1)).then(code::app()).exec(hlist![]);
}

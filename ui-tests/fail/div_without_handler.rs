// error: this code may throw, but there is no handler on the stack
use stackwell::typed::prelude::*;

fn main() {
    let divide = push(6).then(push(3)).then(div());
    divide.exec(hlist![]);
}

// error: UNMARK needs a handler just beneath the top value
use stackwell::typed::prelude::*;

fn main() {
    let code = push(1).then(unmark());
    code.exec(hlist![]);
}

// error: there is no handler on the stack
use stackwell::typed::prelude::*;

fn main() {
    let inner = mark(push(2), push(0).then(unmark()).then(throw()));
    inner.exec(hlist![]);
}

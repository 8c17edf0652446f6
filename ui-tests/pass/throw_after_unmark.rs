use stackwell::typed::prelude::*;

fn main() {
    let inner = mark(push(2), push(0).then(unmark()).then(throw()));
    mark(push(1), inner.then(unmark())).exec(hlist![]);
}

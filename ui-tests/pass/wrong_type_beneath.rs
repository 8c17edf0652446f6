use stackwell::typed::prelude::*;

fn main() {
    push(1).then(add()).exec(hlist![2]);
}

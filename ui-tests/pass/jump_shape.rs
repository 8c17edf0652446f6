use stackwell::typed::prelude::*;

fn main() {
    let again = dup().then(push(9)).then(code::lt()).then(branch(jump::<U0>(), halt()));
    label_before(push(1).then(add()).then(again)).exec(hlist![0]);
}

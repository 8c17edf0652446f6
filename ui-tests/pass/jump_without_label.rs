use stackwell::typed::prelude::*;

fn main() {
    let code = label_after(push(true).then(branch(jump::<U0>(), halt())));
    code.exec(hlist![]);
}

// error: this jump has no label
use stackwell::typed::prelude::*;

fn main() {
    let code = label_after(push(true).then(branch(jump::<U1>(), halt())));
    code.exec(hlist![]);
}

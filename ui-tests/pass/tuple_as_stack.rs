use stackwell::typed::prelude::*;

fn main() {
    add().exec(hlist![1, 2]);
}

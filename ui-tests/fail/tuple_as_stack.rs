// error: is not a stack
use stackwell::typed::prelude::*;

fn main() {
    add().exec((1, 2));
}

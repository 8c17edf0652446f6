use stackwell::typed::prelude::*;

fn main() {
    code::len().exec(hlist![Str::from("text")]);
}

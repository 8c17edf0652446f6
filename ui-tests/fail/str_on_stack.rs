// error: `&str` is not a number, a `bool` or a `Str`
use stackwell::typed::prelude::*;

fn main() {
    code::len().exec(hlist!["text"]);
}

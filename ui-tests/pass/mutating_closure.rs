use stackwell::typed::prelude::*;

fn main() {
    let calls = std::cell::Cell::new(0);
    let count = |n: i64| calls.set(calls.get() + n);
    expr! { count(1) }.eval();
}

// error: `Fn`
use stackwell::typed::prelude::*;

fn main() {
    let mut calls = 0;
    let mut count = move |n: i64| calls += n;
    expr! { count(1) }.eval();
}

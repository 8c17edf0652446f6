// error: a program cannot use a union
#[derive(stackwell::Inputs)]
union Order {
    cents: i64,
}

fn main() {
}

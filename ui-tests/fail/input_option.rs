// error: expected `skip` or `rename
#[derive(stackwell::Inputs)]
struct Order {
    #[stackwell(name = "cents")]
    price: i64,
}

fn main() {
}

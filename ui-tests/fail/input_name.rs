// error: a program could not use this name
#[derive(stackwell::Inputs)]
struct Order {
    #[stackwell(rename = "net cents")]
    price: i64,
}

fn main() {
}

// error: needs a struct with named fields
#[derive(stackwell::Inputs)]
struct Order(i64);

fn main() {
}

// error: a variant cannot be skipped
#[derive(stackwell::Inputs)]
enum Tier {
    #[stackwell(skip)]
    Basic,
}

fn main() {
    assert_eq!(Tier::Basic as i64, 0);
}

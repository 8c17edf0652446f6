// error: a program cannot call this
use stackwell::Loader;

fn main() {
    let loader = Loader::new().function("f", |c: char| c as i64 + 1);
    assert_eq!(loader.program::<(), i64>("f(1)").unwrap().run(&()), Ok(2));
}

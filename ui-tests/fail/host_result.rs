// error: a program cannot call this
use stackwell::Loader;

fn main() {
    let loader = Loader::new().function("f", |text: &str| text.chars().next());
    assert_eq!(loader.program::<(), i64>(r#"f("ab")"#).unwrap().run(&()), Ok(2));
}

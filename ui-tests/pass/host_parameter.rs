use stackwell::Loader;

fn main() {
    let loader = Loader::new().function("f", |n: i64| n + 1);
    assert_eq!(loader.program::<(), i64>("f(1)").unwrap().run(&()), Ok(2));
}

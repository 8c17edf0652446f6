use stackwell::Loader;

fn main() {
    let rate = std::sync::Arc::new(19);
    let loader = Loader::new().function("f", move || *rate);
    assert_eq!(loader.program::<(), i64>("f()").unwrap().run(&()), Ok(19));
}

// error: a program cannot call this
use stackwell::Loader;

fn main() {
    let rate = std::rc::Rc::new(19);
    let loader = Loader::new().function("f", move || *rate);
    assert_eq!(loader.program::<(), i64>("f()").unwrap().run(&()), Ok(19));
}

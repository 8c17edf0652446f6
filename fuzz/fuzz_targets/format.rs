//! Any format string is rejected or written alike by every machine, and any value is written as
//! Rust writes it.

#![no_main]

use std::sync::LazyLock;

use stackwell::Script;
use stackwell_fuzz::{run, show};

const VARIABLES: &str = r#"let (n, x, s, w, d) = (-42, 2.5, "é\n", 6, dec!(1.255));
    #[allow(unused)] struct P { a: Option<f64> }
    let v = (vec![1, 2], P { a: Some(x) }, BTreeMap::from([(s, ())]));"#;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    as_a_format_string(&text);
    let mut numbers = [0; 10];
    numbers.iter_mut().zip(bytes).for_each(|(to, from)| *to = *from);
    let [width, precision, bits @ ..] = numbers;
    as_values(i64::from_le_bytes(bits), &text, (width % 40).into(), (precision % 40).into());
});

fn as_a_format_string(format: &str) {
    for arguments in ["", "n", "w, x", "v, s, k = w"] {
        let text = format!("{VARIABLES} format!({format:?}, {arguments})");
        match Script::compile(&text) {
            Ok(script) => _ = run(&script, &[]),
            Err(error) => show(&error, &text),
        }
    }
    let escaped = format.replace('{', "{{").replace('}', "}}");
    let script = Script::compile(&format!("format!({escaped:?})")).unwrap();
    assert_eq!(run(&script, &[]).unwrap(), format);
}

/// A macro, since rustc must see the same literal that the script is given.
macro_rules! twin {
    ($format:literal, $($argument:tt)*) => {
        (concat!("format!(", stringify!($format), ")"), format!($format, $($argument)*))
    };
}

fn as_values(n: i64, s: &str, w: usize, p: usize) {
    static SCRIPT: LazyLock<Script> = LazyLock::new(|| {
        let main = "fn main(n: i64, x: f64, s: &str, w: usize, p: usize) -> String";
        let body = written(0, 0.0, "", 0, 0).0;
        Script::compile(&format!("{main} {{ let v = (vec![n], Some(x), s, ()); {body} }}")).unwrap()
    });
    let x = f64::from_bits(n as u64);
    let inputs = [n.into(), x.into(), s.into(), (w as i64).into(), (p as i64).into()];
    assert_eq!(run(&SCRIPT, &inputs).unwrap(), written(n, x, s, w, p).1);
}

/// A call of `format!`, and what Rust gives for it.
fn written(n: i64, x: f64, s: &str, w: usize, p: usize) -> (&'static str, String) {
    let v = (vec![n], Some(x), s, ());
    twin!(
        "{n:w$}|{n:<+w$}|{n:0w$}|{n:é^#w$x}|{n:+#0w$b}|{n:w$.p$o}|{n:#X}
        {x}|{x:?}|{x:w$.p$}|{x:+0w$.p$}|{x:*<w$?}|{x:e}|{x:0w$.p$E}|{x:^+w$.p$?}
        {s:w$}|{s:>w$.p$}|{s:-^w$}|{s:0w$}|{s:?}|{s:w$.p$?}
        {v:?}|{v:#?}|{v:+w$.p$?}|{v:#0w$?}|{v:_>#w$?}",
        n = n,
        x = x,
        s = s,
        v = v,
        w = w,
        p = p
    )
}

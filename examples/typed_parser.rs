//! A parser of one's own, whose trees are well typed by construction.
//!
//! It reads Pickard and Hutton's language in prefix notation. The parser makes the only checks: what
//! it gives is an `Exp`, whose type says what it yields and whether it may throw.
//!
//! Run with `cargo run --example typed_parser`.

use std::str::SplitWhitespace;

use stackwell::typed::prelude::*;

type Safe<T> = BoxedExp<'static, T>;
type Risky<T> = BoxedExp<'static, T, True>;

/// An integer expression, with the exception bit that the text turned out to have.
enum Int {
    Safe(Safe<i64>),
    Risky(Risky<i64>),
}

impl Int {
    fn risky(self) -> Risky<i64> {
        match self {
            Int::Safe(e) => e.may_throw().boxed(),
            Int::Risky(e) => e,
        }
    }
}

struct Parser<'a>(SplitWhitespace<'a>);

impl Parser<'_> {
    fn int(&mut self) -> Result<Int, String> {
        Ok(match self.0.next().ok_or("expected a number, found the end")? {
            "throw" => Int::Risky(throw().boxed()),
            "+" => match (self.int()?, self.int()?) {
                (Int::Safe(a), Int::Safe(b)) => Int::Safe((a + b).boxed()),
                (a, b) => Int::Risky((a.risky() + b.risky()).boxed()),
            },
            "if" => match (self.bool()?, self.int()?, self.int()?) {
                (c, Int::Safe(a), Int::Safe(b)) => Int::Safe(if_(c, a, b).boxed()),
                (c, a, b) => Int::Risky(if_(c, a.risky(), b.risky()).boxed()),
            },
            // Calling the last of these `Safe` would not compile.
            "catch" => match (self.int()?, self.int()?) {
                (Int::Safe(body), _) => Int::Safe(body),
                (Int::Risky(body), Int::Safe(h)) => Int::Safe(catch(body, h).boxed()),
                (Int::Risky(body), Int::Risky(h)) => Int::Risky(catch(body, h).boxed()),
            },
            word => {
                let n: i64 =
                    word.parse().map_err(|_| format!("expected a number, found {word}"))?;
                Int::Safe(val(n).boxed())
            }
        })
    }

    fn bool(&mut self) -> Result<Safe<bool>, String> {
        match self.0.next().ok_or("expected a condition, found the end")? {
            "true" => Ok(val(true).boxed()),
            "false" => Ok(val(false).boxed()),
            "not" => Ok((!self.bool()?).boxed()),
            word => Err(format!("expected a condition, found {word}")),
        }
    }
}

fn parse(text: &str) -> Result<Int, String> {
    let mut parser = Parser(text.split_whitespace());
    let e = parser.int()?;
    parser.0.next().map_or(Ok(e), |word| Err(format!("expected the end, found {word}")))
}

fn main() {
    for text in ["+ 1 if not true 2 3", "catch + 1 throw 2", "+ 1 throw", "if 1 2 3"] {
        match parse(text) {
            Ok(Int::Safe(e)) => {
                let code = e.compile();
                println!("{text} = {}\n    {code}", code.exec(hlist![]).head);
            }
            Ok(Int::Risky(e)) => println!("{text} may throw, and gives {:?}", e.try_eval()),
            Err(error) => println!("{text}: {error}"),
        }
    }
}

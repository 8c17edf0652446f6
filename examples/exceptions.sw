// The compiler and the machine for exceptions from Pickard and Hutton, "Calculating
// Dependently-Typed Compilers", and a check of their equation on every small expression:
//
//     exec(compile(e), []) == [eval(e)]
//
//     stackwell run examples/exceptions.sw
//
// The paper's types rule out a wrong stack. Here that is an `unreachable!`. rustc builds this file too.

#[derive(Debug, Clone)]
enum Expr {
    Val(i64),
    Add(Box<Expr>, Box<Expr>),
    Throw,
    Catch(Box<Expr>, Box<Expr>),
}

#[derive(Debug, Clone)]
enum Code {
    Push(i64, Box<Code>),
    Add(Box<Code>),
    Throw,
    /// The handler, and the code that it guards.
    Mark(Box<Code>, Box<Code>),
    Unmark(Box<Code>),
    Halt,
}

#[derive(Debug, Clone)]
enum Element {
    Val(i64),
    Han(Code),
}

type Stack = Vec<Element>;

/// `None` is an uncaught exception.
fn eval(e: &Expr) -> Option<i64> {
    match e {
        Expr::Val(n) => Some(*n),
        Expr::Add(x, y) => Some(eval(x)? + eval(y)?),
        Expr::Throw => None,
        Expr::Catch(x, h) => eval(x).or_else(|| eval(h)),
    }
}

/// The code for `e`, followed by `c`.
fn comp(e: &Expr, c: Code) -> Code {
    match e {
        Expr::Val(n) => Code::Push(*n, Box::new(c)),
        Expr::Add(x, y) => comp(x, comp(y, Code::Add(Box::new(c)))),
        Expr::Throw => Code::Throw,
        Expr::Catch(x, h) => {
            let handler = comp(h, c.clone());
            Code::Mark(Box::new(handler), Box::new(comp(x, Code::Unmark(Box::new(c)))))
        }
    }
}

fn exec(code: Code, mut s: Stack) -> Stack {
    let next = match code {
        Code::Push(n, c) => {
            s.push(Element::Val(n));
            c
        }
        Code::Add(c) => {
            let (Some(Element::Val(m)), Some(Element::Val(n))) = (s.pop(), s.pop()) else {
                unreachable!()
            };
            s.push(Element::Val(n + m));
            c
        }
        Code::Mark(h, c) => {
            s.push(Element::Han(*h));
            c
        }
        Code::Unmark(c) => {
            s.remove(s.len() - 2);
            c
        }
        Code::Throw => return unwind(s),
        Code::Halt => return s,
    };
    exec(*next, s)
}

/// The paper's `fail`: pops the stack down to a handler, and runs that.
fn unwind(mut s: Stack) -> Stack {
    match s.pop() {
        Some(Element::Han(h)) => exec(h, s),
        Some(Element::Val(_)) => unwind(s),
        None => s,
    }
}

fn run(e: &Expr) -> Option<i64> {
    match exec(comp(e, Code::Halt), Vec::new())[..] {
        [Element::Val(n)] => Some(n),
        [] => None,
        _ => unreachable!(),
    }
}

/// Every expression with this many operators.
fn expressions(operators: i64) -> Vec<Expr> {
    if operators == 0 {
        return vec![Expr::Val(1), Expr::Val(10), Expr::Throw];
    }
    let mut all = Vec::new();
    for left in 0..operators {
        for x in expressions(left) {
            for y in expressions(operators - 1 - left) {
                all.push(Expr::Add(Box::new(x.clone()), Box::new(y.clone())));
                all.push(Expr::Catch(Box::new(x.clone()), Box::new(y)));
            }
        }
    }
    all
}

fn main() {
    let body = Expr::Add(Box::new(Expr::Val(2)), Box::new(Expr::Throw));
    let e = Expr::Catch(Box::new(body), Box::new(Expr::Val(3)));
    println!("{e:?}");
    println!("compiles to {:?}", comp(&e, Code::Halt));
    println!("and gives {:?}", run(&e));

    let all: Vec<Expr> = (0..=3).flat_map(expressions).collect();
    for e in &all {
        assert_eq!(run(e), eval(e), "for {e:?}");
    }
    let thrown = all.iter().filter(|e| eval(e).is_none()).count();
    println!("the machine agrees with eval on {} expressions, of which {thrown} throw", all.len());
}

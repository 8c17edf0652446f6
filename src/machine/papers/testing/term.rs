//! Random expressions in the papers' languages, and in the forms that join them to ours.

use std::fmt;

use proptest::prelude::*;

type Sub = Box<Term>;

#[derive(Clone)]
pub(crate) enum Term {
    Val(i64),
    Add(Sub, Sub),
    If(Sub, Sub, Sub),
    Throw,
    Catch(Sub, Sub),
    Block(Sub),
    Unblock(Sub),
    Loop,
    Repeat(Sub),
    While(Sub, Sub),
    Print(Sub),
    Get,
    Set(Sub),
    Put(Sub, Sub),
    Or(Sub, Sub),
    Fail,
    /// Beyond the first-order languages. A form that its place does not allow is written as 0.
    Other(Form, Vec<Term>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Form {
    Var(usize),
    Assign(usize),
    Abs,
    App,
    /// A call of a function literal of two parameters.
    Redex,
    Let,
    For,
    AndOr,
    Divide,
    /// Writes to an item of a list that has a second holder.
    Write,
    Match,
    Chain,
    Break,
    Continue,
    Return,
}

/// The languages that have no variables, all together.
pub(crate) fn interrupt_terms() -> impl Strategy<Value = Term> {
    leaves().prop_recursive(5, 24, 2, first_order)
}

pub(crate) fn terms() -> impl Strategy<Value = Term> {
    prop_oneof![2 => any_terms(), 1 => jumps()]
}

/// A jump through several handlers, masks, `let`s and operands, and then code that would show any
/// that it left behind. Unguided generation seldom makes one.
fn jumps() -> impl Strategy<Value = Term> {
    use Form::*;
    let jump = prop::sample::select(&[Break, Continue, Return][..]);
    let layers = prop::collection::vec(0..5u8, 1..5);
    (jump, layers, any_terms()).prop_map(|(jump, layers, after)| {
        let val = |n| Box::new(Term::Val(n));
        let wrap = |x, layer| match layer {
            0 => Term::Catch(Box::new(x), Box::new(Term::Print(val(7)))),
            1 => Term::Block(Box::new(x)),
            2 => Term::Unblock(Box::new(x)),
            3 => Term::Add(val(8), Box::new(x)),
            _ => Term::Other(Let, vec![Term::Val(9), x, Term::Val(3)]),
        };
        let inner = layers.into_iter().fold(Term::Other(jump, vec![Term::Val(6)]), wrap);
        let target = if let Return = jump { Redex } else { For };
        let left = Term::Other(target, vec![inner, Term::Val(4), Term::Val(5)]);
        let newest = Term::Other(Var(0), Vec::new());
        Term::Other(Let, vec![left, Term::Print(Box::new(newest)), after])
    })
}

fn any_terms() -> impl Strategy<Value = Term> {
    use Form::*;
    let leaf = |form| Term::Other(form, Vec::new());
    let jump = prop::sample::select(&[Break, Continue][..]).prop_map(leaf);
    let var = (0..4usize).prop_map(move |index| leaf(Var(index)));
    prop_oneof![4 => leaves(), 3 => var, 1 => jump].prop_recursive(6, 96, 2, |x| {
        let forms = [Assign(0), Assign(1), Abs, App, Redex, Redex, Let, Let, For, For];
        let form = prop::sample::select(
            [&forms[..], &[AndOr, Divide, Return, Write, Match, Chain]].concat(),
        );
        let other = (form, prop::collection::vec(x.clone(), 3));
        prop_oneof![first_order(x), other.prop_map(|(form, parts)| Term::Other(form, parts))]
    })
}

fn leaves() -> impl Strategy<Value = Term> {
    use Term::*;
    let effect = prop::sample::select(vec![Throw, Throw, Get, Get, Fail, Loop]);
    prop_oneof![3 => (-1..3i64).prop_map(Val), 1 => effect]
}

fn first_order(x: BoxedStrategy<Term>) -> impl Strategy<Value = Term> {
    use Term::*;
    let x = x.prop_map(Box::new);
    let unary: Vec<fn(Sub) -> Term> = vec![Block, Unblock, Unblock, Print, Print, Set, Repeat];
    let binary: Vec<fn(Sub, Sub) -> Term> = vec![Add, Add, Catch, Catch, Catch, Put, Or, While];
    prop_oneof![
        7 => (prop::sample::select(unary), x.clone()).prop_map(|(form, x)| form(x)),
        8 => (prop::sample::select(binary), x.clone(), x.clone()).prop_map(|(f, x, y)| f(x, y)),
        1 => (x.clone(), x.clone(), x).prop_map(|(x, y, z)| If(x, y, z)),
    ]
}

/// Where a term stands. Its variables are `x0`, `x1` and so on.
#[derive(Clone, Copy, Default)]
struct Place {
    variables: usize,
    captured: usize,
    in_loop: bool,
    in_function: bool,
}

impl Term {
    fn text(&self, place: Place) -> String {
        let text = |x: &Term| x.text(place);
        let body = |x: &Term| x.text(Place { in_loop: true, ..place });
        match self {
            Term::Val(n) => format!("({n})"),
            Term::Add(x, y) => format!("({} + {})", text(x), text(y)),
            Term::If(x, y, z) => {
                format!("(if {} {{ {} }} else {{ {} }})", text(x), text(y), text(z))
            }
            Term::Throw => "throw()".to_owned(),
            Term::Catch(x, h) => format!("catch({}, {})", text(x), text(h)),
            Term::Block(x) => format!("block({})", text(x)),
            Term::Unblock(x) => format!("unblock({})", text(x)),
            Term::Loop => "(loop {})".to_owned(),
            Term::Repeat(x) => format!("(loop {{ {} }})", body(x)),
            Term::While(x, y) => {
                format!("(while {} {{ {} }})", x.text(Place { in_loop: false, ..place }), body(y))
            }
            Term::Print(x) => format!("print({})", text(x)),
            Term::Get => "get()".to_owned(),
            Term::Set(x) => format!("set({})", text(x)),
            Term::Put(x, y) => format!("put({}, {})", text(x), text(y)),
            Term::Or(x, y) => format!("choose({}, {})", text(x), text(y)),
            Term::Fail => "fail()".to_owned(),
            Term::Other(form, parts) => form.text(parts, place).unwrap_or_else(|| "0".to_owned()),
        }
    }
}

impl Form {
    fn text(self, parts: &[Term], place: Place) -> Option<String> {
        let (new, text) = (place.variables, |index: usize| parts[index].text(place));
        let function = |parameters| Place {
            variables: new + parameters,
            captured: new,
            in_loop: false,
            in_function: true,
        };
        let scope = Place { variables: new + 1, ..place };
        Some(match self {
            Form::Var(index) => format!("x{}", index.checked_rem(new)?),
            Form::Assign(index) => {
                let own = place.captured + index.checked_rem(new - place.captured)?;
                format!("({{ x{own} = {}; {} }})", text(0), text(1))
            }
            Form::Abs => format!("(|mut x{new}| {})", parts[0].text(function(1))),
            Form::App => format!("{}({})", text(0), text(1)),
            Form::Redex => {
                let body = parts[0].text(function(2));
                format!("(|mut x{new}, mut x{}| {body})({}, {})", new + 1, text(1), text(2))
            }
            Form::Let => {
                let (statement, value) = (parts[1].text(scope), parts[2].text(scope));
                format!("({{ let mut x{new} = {}; {statement}; {value} }})", text(0))
            }
            Form::For => {
                let body = parts[0].text(Place { in_loop: true, ..scope });
                format!("({{ for mut x{new} in 0..2 {{ {body} }} {} }})", text(1))
            }
            Form::AndOr => format!("(({} && {} || {} > 0) as i64)", text(0), text(1), text(2)),
            Form::Divide => format!("({} / {})", text(0), text(1)),
            Form::Write => format!(
                "({{ let mut v = [{}, 7]; let w = v; v[{}] += {}; print(w); v[0] }})",
                text(0),
                text(1),
                text(2)
            ),
            Form::Match => {
                let (guard, then) = (parts[1].text(scope), parts[2].text(scope));
                format!(
                    "(match ({}, 1) {{ (mut x{new}, 1) if {guard} => {then}, _ => 5 }})",
                    text(0)
                )
            }
            Form::Chain => {
                let (first, body) = (text(0), parts[1].text(function(1)));
                format!("([{first}, 2].iter().map(|mut x{new}| {body}).sum::<i64>())")
            }
            Form::Break => place.in_loop.then(|| "(break)".to_owned())?,
            Form::Continue => place.in_loop.then(|| "(continue)".to_owned())?,
            Form::Return => place.in_function.then(|| format!("(return {})", text(0)))?,
        })
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(Place::default()))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

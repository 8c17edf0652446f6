//! A text's first message names its cause, and following the fixes gives what its author meant.

use stackwell::{Diagnostic, Loader, Script, Type};

/// What a text that says `order`, `xs` or `ages` comes after.
const DATA: &str = r#"#![allow(unused_variables)]
enum Tier { Basic, Gold { since: i64 } }
struct Line { sku: String, count: i64 }
struct Order { coupon: Option<String>, first: Option<Line>, lines: Vec<Line>, tier: Tier }
let lines = vec![Line { sku: "tea", count: 2 }];
let order = Order { coupon: Some("X"), first: None, lines, tier: Tier::Basic };
let (xs, ages) = (vec![1, 2, 3], BTreeMap::from([("ann", 30)]));
"#;

/// A text, a part of its first message, a part of that one's help, and the value once it is fixed.
/// With no value, only the author can mend it, and no fix may be offered.
pub type Case = (&'static str, &'static str, &'static str, Option<&'static str>);

pub fn loader() -> Loader {
    let inputs = [("total", Type::Int), ("qty", Type::Int), ("price", Type::Float)];
    let inputs = inputs.into_iter().chain([("vip", Type::Bool), ("country", Type::Str)]);
    inputs.fold(Loader::new(), |loader, (name, ty)| loader.input(name, ty))
}

pub fn whole(text: &str) -> String {
    let needs_data = ["order", "xs", "ages", "Line"].iter().any(|name| text.contains(name));
    format!("{}{text}", if needs_data { DATA } else { "" })
}

/// Its errors, or else its warnings.
pub fn diagnostics(text: &str) -> Vec<Diagnostic> {
    match loader().script(text) {
        Ok(script) => script.warnings().to_vec(),
        Err(error) => error.diagnostics().to_vec(),
    }
}

fn value(script: &Script) -> String {
    let result = script.run(&[10.into(), 4.into(), 2.5.into(), false.into(), "DE".into()]);
    result.map_or_else(|stop| format!("throws {}", stop.message()), |value| value.to_string())
}

/// `text` with every fix made, again and again, since mending one form may uncover the next.
fn mended(mut text: String) -> String {
    for _ in 0..5 {
        let all = diagnostics(&text);
        let mut fixes: Vec<_> = all.iter().flat_map(Diagnostic::fixes).collect();
        fixes.sort_by_key(|fix| fix.span());
        for fix in fixes.iter().rev() {
            text.replace_range(fix.span().range(), fix.replacement());
        }
    }
    text
}

pub fn check(cases: &[Case]) {
    let wrong = cases.iter().filter_map(|&(text, cause, help, meant)| {
        let all = diagnostics(&whole(text));
        let Some(first) = all.first() else { return Some(format!("{text}\nhas no message")) };
        let is_told = first.message().contains(cause) && first.help().unwrap_or("").contains(help);
        let outcome = (!first.fixes().is_empty()).then(|| {
            let script = loader().script(&mended(whole(text)));
            script.map_or_else(|error| error.to_string(), |script| value(&script))
        });
        (!is_told || outcome.as_deref() != meant)
            .then(|| format!("{}\ngives {outcome:?}, not {meant:?}", first.render()))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
#[rustfmt::skip]
fn no_fix_loses_a_fraction() {
    check(&[
        ("total / qty * 1.5", "`*` cannot take", "`total as f64 / qty as f64`", Some("3.75")),
        ("1.5 * (total / qty)", "`*` cannot take", "before dividing", Some("3.75")),
        ("(total + 1) / qty + price", "`+` cannot take", "(total + 1) as f64 / qty", Some("5.25")),
        ("1.5 * total / qty", "`*` cannot take", "`total as f64`", Some("3.75")),
        ("7 / 2 * price", "`*` cannot take", "`7.0 / 2.0`", Some("8.75")),
        ("let each = total / qty; each * 1.5", "`*` cannot take", "from the start", Some("3.75")),
        ("(total / qty).floor() + (9 / qty).sqrt()", "no method `floor`", "as f64", Some("3.5")),
        ("fn half(n: i64) -> f64 { n / 2 } half(3)", "mismatched", "n as f64 / 2.0", Some("1.5")),
        ("if vip { 0 } else { 0.15 }", "branches", "`0.0`", Some("0.15")),
        ("if vip { 0 } else if qty > 9 { 1 } else { 0.15 }", "branches", "`0.0`", Some("0.15")),
        ("if vip { qty } else { 0.15 }", "branches", "`qty as f64`", Some("0.15")),
        ("match qty { 1 => 0, _ => 0.5 }", "branches", "`0.0`", Some("0.5")),
        ("let rate = if vip { 0 } else { 0.5 }; price * rate", "branches", "`0.0`", Some("1.25")),
        ("let mut sum = 0; sum += price; sum", "`+` cannot take", "`0.0`", Some("2.5")),
        ("let mut sum = 0; sum = sum + price; sum / 2.0", "`i64`", "`0.0`", Some("1.25")),
        ("let mut sum = 0; sum = price; sum", "mismatched", "`0.0`", Some("2.5")),
        ("let mut sum: i64 = qty; sum += price; sum", "`+` cannot take", "qty as f64", Some("6.5")),
        ("let mut n = 0; n += 2; price / n", "`/` cannot take", "`n as f64`", Some("1.25")),
        ("[1, 2.5]", "mismatched", "`1.0`", Some("[1.0, 2.5]")),
        ("[1.5, 2.0].iter().fold(0, |a, x| a + x)", "`i64`", "`0.0`", Some("3.5")),
        ("total < 10.5", "`<` cannot take", "`(total as f64)`", Some("true")),
        ("(|n: i64| n)(2.0)", "mismatched", "`2`", Some("2")),
        ("(|n: i64| n)(2.5)", "mismatched", "has no fraction", None),
        ("total.pow(0.5)", "mismatched", "powf", None),
    ]);
}

#[test]
#[cfg(feature = "decimal")]
#[rustfmt::skip]
fn decimals_stay_exact() {
    check(&[
        ("dec!(10) * 0.19", "`*` cannot take", "`dec!(0.19)`", Some("1.90")),
        ("let rate = 0.19; dec!(10) * rate", "`*` cannot take", "`dec!(0.19)`", Some("1.90")),
        ("total / qty * dec!(2) == dec!(5)", "`*` cannot take", "Decimal::from(total)", Some("true")),
        ("let mut sum = 0; sum += dec!(1.5); sum", "`+` cannot take", "`dec!(0)`", Some("1.5")),
        ("dec!(10) * price", "`*` cannot take", "Decimal::from_f64", None),
    ]);
}

#[test]
#[rustfmt::skip]
fn numbers_are_never_compared_as_text() {
    check(&[
        (r#"total * 12 > "99""#, "`>` cannot take", "`99`", Some("true")),
        (r#""99" < total * 12"#, "`<` cannot take", "`99`", Some("true")),
        (r#"price == "2.50""#, "`==` cannot take", "`2.50`", Some("true")),
        (r#"let limit = "99"; total * 12 > limit"#, "`>` cannot take", "parse::<i64>", Some("true")),
        (r#"total + "5""#, "`+` cannot take", "`5`", Some("15")),
        (r#"total == "010""#, "`==` cannot take", "for a code", None),
        (r#""n = " + total"#, "`+` cannot take", "`total.to_string()`", Some("n = 10")),
    ]);
}

#[test]
#[rustfmt::skip]
fn slips_are_mended() {
    check(&[
        ("country == DE", "cannot find `DE`", "`\"DE\"`", Some("true")),
        ("country.starts_with(D)", "cannot find `D`", "`\"D\"`", Some("true")),
        ("total == LIMIT", "cannot find `LIMIT`", "`const`", None),
        ("discount = 5; total - discount", "cannot find", "`let`", Some("5")),
        ("off = 5; off += 1; off", "cannot find", "`let mut`", Some("6")),
        ("if vip { off = 5; } else { off = 0; } off", "cannot find", "before the first block", None),
        ("let n = 1; n += 1; n += 2; n", "immutable", "`mut`", Some("4")),
        ("fn f(v: &[i64]) { v.push(1); }", "immutable", "only this copy", None),
        ("totl + 1", "cannot find", "`total`", Some("11")),
        ("fn f(n: i64) -> i64 { n + 1; } f(1)", "mismatched", "no `;`", Some("2")),
        (r#"country == "FR" || "DE""#, "mismatched", "country == \"DE\"", Some("true")),
        ("if total => 5 { 1 } else { 2 }", "`=>`", "`>=`", Some("1")),
        ("price * .5", "starts with a digit", "`0.5`", Some("1.25")),
        ("country == “DE”", "curly quote", "straight", Some("true")),
        ("total × 2 − 1", "multiplication sign", "`*`", Some("19")),
        ("let a = 1\nlet b = 2\na + b", "expected `;`", "add `;`", Some("3")),
        ("match qty {\n 1 => 2\n _ => 3\n}", "expected `,`", "add `,`", Some("3")),
    ]);
}

#[test]
#[rustfmt::skip]
fn mistakes_with_data_are_told_in_the_users_terms() {
    check(&[
        ("order.cuopon", "`Order` has no field", "`coupon`", Some("Some(\"X\")")),
        ("order.note", "`Order` has no field", "its fields are `coupon`", None),
        ("order.coupon()", "has no method", "it is a field", Some("Some(\"X\")")),
        ("order.tier == Tier::Basik", "has no variant", "`Basic`", Some("true")),
        ("order.tier == Tier.Basic", "cannot find", "`::`", Some("true")),
        (r#"order.tier == "Basic""#, "`==` cannot take", "`Tier::Basic`", Some("true")),
        ("match order.tier { Basic => 1, _ => 2 }", "new variable", "`Tier::Basic`", Some("1")),
        ("match order.tier { Tier::Basic => 1 }", "`Tier::Gold { .. }`", "add an arm", None),
        ("match total { ..10 => 1, 11.. => 2 }", "does not cover `10`", "add an arm", None),
        ("order.first.sku", "`Option<Line>` has no field", "unwrap it first", None),
        ("order.coupon.len()", "`Option<str>` has no method", "unwrap it first", None),
        ("xs.first() + 1", "`+` cannot take", "unwrap it first", None),
        ("xs.first() > 1", "`>` cannot take", "is_some_and", None),
        (r#"order.coupon == "X""#, "`==` cannot take", "`Some(\"X\")`", Some("true")),
        ("xs.any(|x| x > 2)", "no method `any`", "`.iter().any(…)`", Some("true")),
        ("xs.iter().sum::<f64>()", "`sum` cannot make `f64`", "convert them first", None),
        ("xs.iter().collect::<String>()", "`collect` needs items of `str`", "", None),
        ("xs.iter().enumerate().map(|i, x| i + x).count()", "2 parameters", "|(a, b)|", None),
        ("let mut v = xs; v.sort_by(|a, b| a - b); v", "`Ordering`", "a.cmp(b)", None),
        ("for n in total { print(n); }", "not a collection", "`0..n`", None),
        ("for c in country { print(c); }", "not a collection", "`.chars()`", None),
        (r#"country.split("E")[0]"#, "no consumer", "collect", Some("D")),
    ]);
}

#[test]
#[cfg(feature = "regex")]
fn a_bad_pattern_is_pointed_at_inside_its_literal() {
    for (pattern, culprit) in [(r#""a(b""#, "("), (r#"r"\d[z-a]""#, "z-a"), (r#""\\d\\y""#, r"\\y")]
    {
        let text = format!("country.is_match({pattern})");
        assert_eq!(&text[diagnostics(&text)[0].span().range()], culprit);
    }
    check(&[
        (r#"country.is_match("^\w+$")"#, "invalid escape", "r\"…\"", Some("true")),
        (r#"country.matches("^D")"#, "no method `matches`", "`is_match`", Some("true")),
    ]);
}

#[test]
fn what_is_left_out_is_refused_by_name_and_once() {
    for (text, feature) in [
        ("struct A; impl A { fn f(&self) {} }", "`impl`"),
        ("trait T { fn f(&self); }", "`trait`"),
        ("mod a { fn f() {} }", "`mod`"),
        ("fn f<T>(x: T) -> T { x }", "generic items"),
        ("fn f(v: &mut i64) {} let mut n = 1; f(&mut n);", "`&mut`"),
        ("let mut v = [1]; for x in v.iter_mut() { *x += 1; }", "`iter_mut`"),
        ("'outer: loop { loop { break 'outer; } }", "loop labels"),
        ("total & 1", "bit operators"),
        ("total | 1", "bit operators"),
        ("total >> 1", "bit operators"),
        ("let mut n = 1; n <<= 1;", "bit operators"),
        ("let n: u32 = 1;", "`u32`"),
        ("total as u8", "`u8`"),
    ] {
        let [fault] = &diagnostics(text)[..] else { panic!("{text}: {:?}", diagnostics(text)) };
        assert!(fault.message().contains(feature) && fault.help().is_some(), "{}", fault.render());
    }
}

#[test]
fn a_fix_is_shown_in_its_line() {
    insta::assert_snapshot!(loader().script("total / qty * 1.19").unwrap_err(), @r"
    error: `*` cannot take `i64` and `f64`
     --> <program>:1:15
      |
    1 | total / qty * 1.19
      | -----------   ^^^^
      | |
      | this is `i64`
      |
    help: convert before dividing, to keep the fraction: write `total as f64 / qty as f64`
      |
    1 - total / qty * 1.19
    1 + total as f64 / qty as f64 * 1.19
      |
    ");
}

#[test]
#[rustfmt::skip]
fn a_method_of_rusts_is_not_taken_for_a_slip() {
    check(&[
        ("price.sinh()", "no method `sinh`", "Rust has it", None),
        ("[price].iter().map(f64::tanh).count()", "`tanh`", "Rust has it", None),
        ("total.saturating_pow(2)", "no method `saturating_pow`", "Rust has it", None),
        ("let mut v = vec![1]; v.reserve(9); v", "no method `reserve`", "Rust has it", None),
        ("let mut s = BTreeSet::from([1]); s.pop_first()", "`pop_first`", "Rust has it", None),
        ("xs.iter().rposition(|x| x > 1)", "no method `rposition`", "Rust has it", None),
        ("xs.iter().positon(|x| x > 1)", "no method `positon`", "`position`", Some("Some(1)")),
        ("let mut m = ages; m.entry(country).and_modify(|n| n); m", "`entry`", "`or_insert`", None),
        ("'c' as i64", "cannot take `str`", "to_digit", None),
    ]);
}

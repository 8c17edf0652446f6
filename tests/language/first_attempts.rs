//! What people write who know another language. The attempts are model-written.

use crate::advice::check;

#[test]
#[rustfmt::skip]
fn from_python() {
    check(&[
        ("qty in [1, 4]", "no operator `in`", "`[1, 4].contains(&qty)`", Some("true")),
        (r#"country not in ["DE"]"#, "`not in`", "`![\"DE\"].contains(&country)`", Some("false")),
        (r#""ann" in ages"#, "no operator `in`", "contains", Some("true")),
        ("vip or qty == 4 and total > 1", "no operator `or`", "`||`", Some("true")),
        ("not total > 50", "no operator `not`", "`!(total > 50)`", Some("true")),
        ("1 if vip else 2", "before its values", "`if vip { 1 } else { 2 }`", Some("2")),
        ("if vip { 1 } elif qty > 2 { 2 } else { 3 }", "`elif`", "`else if`", Some("2")),
        ("if total > 5:\n    1\nelse:\n    2", "goes in braces", "if c { … }", None),
        ("def double(n):\n    return n * 2", "`def`", "`fn`", None),
        ("let f = lambda x: x + 1; f(2)", "between bars", "`|x| x + 1`", Some("3")),
        ("order.coupon is not None", "no operator `is`", "`order.coupon.is_some()`", Some("true")),
        ("vip == False", "cannot find `False`", "`false`", Some("true")),
        ("len(country)", "function `len`", "`country.len()`", Some("2")),
        ("str(total + 1)", "function `str`", "`(total + 1).to_string()`", Some("11")),
        ("int(price)", "function `int`", "as i64", None),
        ("max(total, qty)", "function `max`", "`total.max(qty)`", Some("10")),
        ("abs(-total)", "function `abs`", "`(-total).abs()`", Some("10")),
        ("round(price, 2)", "function `round`", "round_dp", None),
        ("sum(xs)", "function `sum`", "`xs.iter().sum()`", Some("6")),
        ("let mut n = 0; for i in range(4) { n += i; } n", "function `range`", "`0..4`", Some("6")),
        ("total ** 2", "no operator `**`", "`total.pow(2)`", Some("100")),
        ("let half = total // 4;\nhalf", "expected `;`", "starts a comment", Some("2")),
        ("1 < qty < 9", "cannot be chained", "&&", Some("true")),
        ("country == 'DE'", "double quotes", "`\"DE\"`", Some("true")),
        (r#"f"{qty} items""#, "f-strings", "`format!(\"{qty} items\")`", Some("4 items")),
        ("# it's a note\ntotal", "`#`", "`//`", Some("10")),
        ("[x * 2 for x in xs if x > 1]", "comprehensions", ".filter(|x| x > 1)", Some("[4, 6]")),
        ("any(x > 2 for x in xs)", "comprehensions", "`xs.iter().any(|x| x > 2)`", Some("true")),
        ("xs[1:3]", "takes a range", "`..`", Some("[2, 3]")),
        ("xs[-1]", "negative index", "v.last()", None),
        (r#"let m = {"a": 1, "b": 2}; m["b"]"#, "a map", "BTreeMap::from", Some("2")),
        ("let mut v = xs; v.append(4); v", "no method `append`", "`push`", Some("[1, 2, 3, 4]")),
        ("country.lower()", "no method `lower`", "`to_lowercase`", Some("de")),
        (r#"ages.get("bob", 0)"#, "takes one argument", "unwrap_or", None),
        (r#"raise ValueError("bad")"#, "`raise`", "`throw(\"bad\")`", Some("throws bad")),
        ("if xs { 1 } else { 2 }", "expected `bool`", "`!xs.is_empty()`", Some("1")),
    ]);
}

#[test]
#[rustfmt::skip]
fn from_javascript() {
    check(&[
        ("vip ? 1 : 2", "`? :`", "`if vip { 1 } else { 2 }`", Some("2")),
        ("vip ? -1 : qty > 2 ? 3 : 4", "`? :`", "else if qty > 2", Some("3")),
        ("total === 10", "`===`", "`==`", Some("true")),
        ("total !== 10", "`!==`", "`!=`", Some("false")),
        ("order.first == null", "`null`", "`None`", Some("true")),
        ("order.first?.sku", "`?` may return", "`order.first.map(|it| it.sku)`", Some("None")),
        (r#"order.coupon ?? "none""#, "`??`", "`order.coupon.unwrap_or(\"none\")`", Some("X")),
        ("order.first?.count ?? 0", "`??`", ".map(|it| it.count).unwrap_or(0)", Some("0")),
        (r#"order.coupon || "none""#, "only `bool`", "unwrap_or", Some("X")),
        ("var n = 1; n += 1; n", "`var`", "`let mut`", Some("2")),
        ("const n = 1; n", "needs a type", "`let`", Some("1")),
        ("function f(a) { return a; }", "`function`", "`fn`", None),
        ("let f = x => x + 1; f(1)", "between bars", "`|x| x + 1`", Some("2")),
        ("let f = (a, b) => a * b; f(2, 3)", "between bars", "`|a, b| a * b`", Some("6")),
        ("`${qty} items`", "double quotes", "`format!(\"{qty} items\")`", Some("4 items")),
        ("xs.length", "no field `length`", "`len()`", Some("3")),
        ("xs.includes(2)", "no method `includes`", "`contains`", Some("true")),
        ("xs.map(x => x * 2)", "between bars", "`|x| x * 2`", Some("[2, 4, 6]")),
        ("xs.some(|x| x > 2)", "no method `some`", "`.iter().any(…)`", Some("true")),
        (r#"country.startsWith("D")"#, "no method", "`starts_with`", Some("true")),
        ("Math.max(total, 20)", "`Math.max`", "`total.max(20)`", Some("20")),
        ("let mut n = 0; n++; n", "`++`", "`n += 1`", Some("1")),
        ("let mut n = 0; for (let i = 0; i <= 3; i++) { n += i; } n", "`for`", "0..=3", Some("6")),
        ("let mut n = 0; for (const x of xs) { n += x; } n", "`for`", "`for x in xs`", Some("6")),
        ("switch (qty) { case 1: 2 }", "`switch`", "match", None),
        (r#"throw "bad""#, "`throw`", "`throw(\"bad\")`", Some("throws bad")),
        ("try { total / 0 } catch (e) { 2 }", "`try`", "`catch(total / 0, 2)`", Some("2")),
        ("try { 1 } catch { 2 }", "`try`", "`catch(1, 2)`", Some("1")),
        ("let point = { x: 1 };", "a record", "struct", None),
    ]);
}

#[test]
#[rustfmt::skip]
fn from_sql() {
    check(&[
        (r#"country = "DE""#, "cannot assign", "`==`", Some("true")),
        ("country = 'DE' AND total > 5", "double quotes", "`\"DE\"`", Some("true")),
        ("total <> 3", "`<>`", "`!=`", Some("true")),
        ("country IN ('DE', 'FR')", "`IN`", "`[\"DE\", \"FR\"].contains(&country)`", Some("true")),
        ("total BETWEEN 1 AND 10", "`BETWEEN`", "`(1..=10).contains(&total)`", Some("true")),
        ("country NOT LIKE 'D%'", "`NOT LIKE`", "`!country.starts_with(\"D\")`", Some("false")),
        ("order.coupon IS NULL", "`IS`", "`order.coupon.is_none()`", Some("false")),
        ("CASE WHEN vip THEN 1 WHEN qty > 2 THEN 2 ELSE 3 END", "`CASE`", "else if", Some("2")),
        (r#"COALESCE(order.coupon, "none")"#, "`COALESCE`", "unwrap_or", Some("X")),
        (r#"country || "-1""#, "only `bool`", "`+` joins strings", None),
        ("total mod 4", "`mod`", "`%`", Some("2")),
        ("-- a note\ntotal", "a comment", "`//`", Some("10")),
        ("SELECT sku FROM lines", "`SELECT`", ".filter(", None),
    ]);
}

#[test]
#[rustfmt::skip]
fn from_a_spreadsheet() {
    check(&[
        ("=total + 1", "a formula", "leave it out", Some("11")),
        ("IF(total > 5, 1, 2) * 3", "`IF`", "if total > 5 { 1 } else { 2 }", Some("3")),
        ("AND(vip, total > 5)", "`AND`", "&&", Some("false")),
        ("total * 10%", "percentage", "`0.10`", Some("1.0")),
        ("50% * price", "percentage", "`0.50`", Some("1.25")),
        ("price ^ 2", "no power", "pow(2)", Some("6.25")),
        (r#"country & "-1""#, "does not join", "`+`", Some("DE-1")),
        ("$100 + total", "`$`", "leave it out", Some("110")),
        ("1,000 + total", "no comma", "`1_000`", None),
        ("LOWER(country)", "`LOWER`", "`country.to_lowercase()`", Some("de")),
        ("if qty > 2 then 1 else 2", "goes in braces", "`{ 1 } else { 2 }`", Some("1")),
    ]);
}

#[test]
#[rustfmt::skip]
fn from_cel_and_its_kin() {
    check(&[
        ("size(xs) > 2", "function `size`", "`xs.len()`", Some("true")),
        ("xs.size()", "no method `size`", "`len`", Some("3")),
        ("has(order.first)", "function `has`", "`order.first.is_some()`", Some("false")),
        ("xs.exists(x, x > 2)", "closure", "`iter().any(|x| x > 2)`", Some("true")),
        ("xs.all(x, x > 2)", "closure", "`iter().all(|x| x > 2)`", Some("false")),
        ("xs.filter(x, x > 1).size()", "closure", "iter().filter(|x| x > 1)", Some("2")),
        ("1u + 2", "not a number", "`1`", Some("3")),
        (r#"country contains "D""#, "`contains`", "`country.contains(\"D\")`", Some("true")),
        (r#"country endsWith "D""#, "`endsWith`", "`country.ends_with(\"D\")`", Some("false")),
        ("qty in 1..9", "no operator `in`", "`(1..9).contains(&qty)`", Some("true")),
        ("let n: int = 1; n", "type `int`", "`i64`", Some("1")),
    ]);
}

#[test]
#[rustfmt::skip]
fn from_a_word_processor() {
    check(&[
        ("f“{qty} é”", "f-strings", "`format!(\"{qty} é\")`", Some("4 é")),
        ("f‘{qty} é’", "f-strings", "`format!(\"{qty} é\")`", Some("4 é")),
        ("f«{qty} é\"", "f-strings", "`format!(\"{qty} é\")`", Some("4 é")),
        ("country like „é%“", "`like`", "`country.starts_with(\"é\")`", Some("false")),
        ("country like ‘%é’", "`like`", "`country.ends_with(\"é\")`", Some("false")),
    ]);
}

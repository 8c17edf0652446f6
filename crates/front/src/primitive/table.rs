//! The operators, casts and commonest methods on scalars, which machines may run in line: their spelling, types, failure and meaning.

/// Hands the table of primitives to the macro `$expand`.
///
/// An entry is `Name: Notation "spelling" rust_name { overloads }`. An overload is
/// `operand type => result type, Failure: |operands| meaning;`, and both operands of a binary
/// primitive have the one type. The checker and every machine read this table, so a new method
/// needs one entry here and nothing else.
#[macro_export]
macro_rules! primitives {
    ($expand:ident) => {
        $expand! {
            unary {
                Neg: Operator "-" neg {
                    i64 => i64, Overflows: |a| fits(a.checked_neg())?;
                    f64 => f64, Total: |a| -a;
                }
                Not: Operator "!" not { bool => bool, Total: |a| !a; }
                AsInt: Cast "as i64" as_i64 {
                    i64 => i64, Total: |a| a;
                    f64 => i64, Total: |a| a as i64;
                    bool => i64, Total: |a| i64::from(a);
                }
                AsFloat: Cast "as f64" as_f64 {
                    i64 => f64, Total: |a| a as f64;
                    f64 => f64, Total: |a| a;
                }
                Abs: Method "abs" abs {
                    i64 => i64, Overflows: |a| fits(a.checked_abs())?;
                    f64 => f64, Total: |a| a.abs();
                }
                Sqrt: Method "sqrt" sqrt { f64 => f64, Total: |a| a.sqrt(); }
                Floor: Method "floor" floor { f64 => f64, Total: |a| a.floor(); }
                Ceil: Method "ceil" ceil { f64 => f64, Total: |a| a.ceil(); }
                Round: Method "round" round { f64 => f64, Total: |a| a.round(); }
                Exp: Method "exp" exp { f64 => f64, Total: |a| a.exp(); }
                Ln: Method "ln" ln { f64 => f64, Total: |a| a.ln(); }
                Sin: Method "sin" sin { f64 => f64, Total: |a| a.sin(); }
                Cos: Method "cos" cos { f64 => f64, Total: |a| a.cos(); }
                Tan: Method "tan" tan { f64 => f64, Total: |a| a.tan(); }
                Trunc: Method "trunc" trunc { f64 => f64, Total: |a| a.trunc(); }
                Log2: Method "log2" log2 { f64 => f64, Total: |a| a.log2(); }
                Log10: Method "log10" log10 { f64 => f64, Total: |a| a.log10(); }
                Len: Method "len" len { str => i64, Total: |a| a.chars().count() as i64; }
                IsEmpty: Method "is_empty" is_empty { str => bool, Total: |a| a.is_empty(); }
                Trim: Method "trim" trim { str => str, Total: |a| a.trim().to_owned(); }
                ToLowercase: Method "to_lowercase" to_lowercase {
                    str => str, Total: |a| a.to_lowercase();
                }
                ToUppercase: Method "to_uppercase" to_uppercase {
                    str => str, Total: |a| a.to_uppercase();
                }
                ToString: Method "to_string" to_string {
                    i64 => str, Total: |a| a.to_string();
                    f64 => str, Total: |a| Value::Float(a).to_string();
                    bool => str, Total: |a| a.to_string();
                    str => str, Total: |a| a.to_owned();
                }
            }
            binary {
                Add: Operator "+" add {
                    i64 => i64, Overflows: |a, b| fits(a.checked_add(b))?;
                    f64 => f64, Total: |a, b| a + b;
                    str => str, Total: |a, b| [a, b].concat();
                }
                Sub: Operator "-" sub {
                    i64 => i64, Overflows: |a, b| fits(a.checked_sub(b))?;
                    f64 => f64, Total: |a, b| a - b;
                }
                Mul: Operator "*" mul {
                    i64 => i64, Overflows: |a, b| fits(a.checked_mul(b))?;
                    f64 => f64, Total: |a, b| a * b;
                }
                Div: Operator "/" div {
                    i64 => i64, Divides: |a, b| fits(a.checked_div(non_zero(b)?))?;
                    f64 => f64, Total: |a, b| a / b;
                }
                Rem: Operator "%" rem {
                    i64 => i64, Divides: |a, b| a.wrapping_rem(non_zero(b)?);
                    f64 => f64, Total: |a, b| a % b;
                }
                Eq: Operator "==" eq {
                    i64 => bool, Total: |a, b| a == b;
                    f64 => bool, Total: |a, b| a == b;
                    str => bool, Total: |a, b| a == b;
                    bool => bool, Total: |a, b| a == b;
                    () => bool, Total: |a, b| a.eq(&b);
                }
                Ne: Operator "!=" ne {
                    i64 => bool, Total: |a, b| a != b;
                    f64 => bool, Total: |a, b| a != b;
                    str => bool, Total: |a, b| a != b;
                    bool => bool, Total: |a, b| a != b;
                    () => bool, Total: |a, b| a.ne(&b);
                }
                Lt: Operator "<" lt {
                    i64 => bool, Total: |a, b| a < b;
                    f64 => bool, Total: |a, b| a < b;
                    str => bool, Total: |a, b| a < b;
                    bool => bool, Total: |a, b| a.lt(&b);
                    () => bool, Total: |a, b| a.lt(&b);
                }
                Le: Operator "<=" le {
                    i64 => bool, Total: |a, b| a <= b;
                    f64 => bool, Total: |a, b| a <= b;
                    str => bool, Total: |a, b| a <= b;
                    bool => bool, Total: |a, b| a.le(&b);
                    () => bool, Total: |a, b| a.le(&b);
                }
                Gt: Operator ">" gt {
                    i64 => bool, Total: |a, b| a > b;
                    f64 => bool, Total: |a, b| a > b;
                    str => bool, Total: |a, b| a > b;
                    bool => bool, Total: |a, b| a.gt(&b);
                    () => bool, Total: |a, b| a.gt(&b);
                }
                Ge: Operator ">=" ge {
                    i64 => bool, Total: |a, b| a >= b;
                    f64 => bool, Total: |a, b| a >= b;
                    str => bool, Total: |a, b| a >= b;
                    bool => bool, Total: |a, b| a.ge(&b);
                    () => bool, Total: |a, b| a.ge(&b);
                }
                // `f64::min` and `max` may return either zero for `0.0` and `-0.0`. Machines must
                // agree, so ties go to the receiver.
                Min: Method "min" min {
                    i64 => i64, Total: |a, b| a.min(b);
                    f64 => f64, Total: |a, b| if b < a || a.is_nan() { b } else { a };
                }
                Max: Method "max" max {
                    i64 => i64, Total: |a, b| a.max(b);
                    f64 => f64, Total: |a, b| if b > a || a.is_nan() { b } else { a };
                }
                WrappingAdd: Method "wrapping_add" wrapping_add {
                    i64 => i64, Total: |a, b| a.wrapping_add(b);
                }
                WrappingSub: Method "wrapping_sub" wrapping_sub {
                    i64 => i64, Total: |a, b| a.wrapping_sub(b);
                }
                WrappingMul: Method "wrapping_mul" wrapping_mul {
                    i64 => i64, Total: |a, b| a.wrapping_mul(b);
                }
                Powf: Method "powf" powf { f64 => f64, Total: |a, b| a.powf(b); }
                Contains: Method "contains" contains { str => bool, Total: |a, b| a.contains(b); }
                StartsWith: Method "starts_with" starts_with {
                    str => bool, Total: |a, b| a.starts_with(b);
                }
                EndsWith: Method "ends_with" ends_with {
                    str => bool, Total: |a, b| a.ends_with(b);
                }
            }
        }
    };
}

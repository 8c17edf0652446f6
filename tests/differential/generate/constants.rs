//! Constants, with the edges of each type and of each compact encoding among them.

use stackwell::{Type, Value};

use crate::tape::Tape;

pub fn value(tape: &mut Tape, ty: Type) -> Value<'static> {
    match ty {
        Type::Int => int(tape).into(),
        Type::Float => float(tape).into(),
        Type::Bool => tape.one_in(2).into(),
        Type::Str => text(tape).into(),
        _ => Value::Unit,
    }
}

pub fn int(tape: &mut Tape) -> i64 {
    if tape.one_in(5) { edge(tape) } else { tape.pick(&[0, 1, 2, 3, -1, 4, 5, 7, -2, 10, -3, 100]) }
}

/// An integer of any magnitude, most often at or beside a power of two.
pub fn edge(tape: &mut Tape) -> i64 {
    let magnitude = match tape.below(4) {
        0 => tape.below(20) as i64,
        1 => tape.below(u64::MAX) as i64 >> tape.below(64),
        2 => 1 << tape.below(64),
        _ => 1 << tape.pick(&[7, 8, 15, 16, 31, 32, 62, 63, 63, 63]),
    };
    let near = magnitude.wrapping_add(tape.pick(&[0, 0, -1, 1]));
    if tape.one_in(3) { near.wrapping_neg() } else { near }
}

fn float(tape: &mut Tape) -> f64 {
    let magnitude = match tape.below(8) {
        0..4 => tape.pick(&[0.0, 1.0, 2.0, 0.5, 1.5, 2.5, 3.0, 0.1]),
        4 | 5 => tape.pick(&[0.0, f64::NAN, f64::INFINITY, f64::MAX, 5e-324, 0.49999999999999994]),
        6 => f64::from_bits(tape.pick(&[1, 2, 1021, 1075, 1085, 1086, 2045, 2046]) << 52),
        _ => f64::from_bits(tape.below(u64::MAX)),
    };
    if tape.one_in(3) { -magnitude } else { magnitude }
}

pub fn text(tape: &mut Tape) -> String {
    let piece = tape.pick(&["", "a", "b", "ab", "12", " a\t", "é", "ß", "ΑΣ", "日本", "İ", "a\0"]);
    piece.repeat(tape.pick(&[1, 1, 1, 1, 1, 1, 1, 1, 2, 4, 9, 140]))
}

pub fn float_expression(tape: &mut Tape) -> String {
    match float(tape) {
        x if x.is_nan() => "0.0 / 0.0".to_owned(),
        x if x.is_infinite() => format!("{:?} / 0.0", x.signum()),
        x => format!("{x:?}"),
    }
}

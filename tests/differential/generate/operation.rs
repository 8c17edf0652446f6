//! Operators, casts and methods, by the type that they give.

use super::{Generator, Ty, constants, tight};

const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

impl Generator<'_> {
    pub(super) fn operation(&mut self, ty: &Ty, size: usize) -> Option<String> {
        Some(match ty {
            Ty::Int => self.integer(size),
            Ty::Float => self.float(size),
            Ty::Bool => self.boolean(size),
            Ty::Str => self.string(size),
            Ty::Unit => self.assignment(None, size)?,
            Ty::Function(signature) => self.closure(signature, size - 1),
            Ty::Applied(..) | Ty::Letter(_) => self.construction(ty, size - 1),
        })
    }

    fn integer(&mut self, size: usize) -> String {
        let int = &Ty::Int;
        match self.tape.below(20) {
            0..5 => self.infix(int, &["+", "+", "-", "*"], size),
            6 => self.infix(int, &["/", "%"], size),
            7..10 => self.by_constant(&["/", "%"], size),
            10 => self.by_constant(&["+", "-", "*"], size),
            5 | 11 => self.formula(int, size),
            12 | 13 => self.method(int, &["wrapping_add", "wrapping_sub", "wrapping_mul"], size),
            14 => self.method(int, &["min", "max"], size),
            15 => self.around(int, &["-_", "_.abs()", "_ as i64"], size),
            16 => self.around(&Ty::Float, &["_ as i64"], size),
            17 => self.around(&Ty::Bool, &["_ as i64"], size),
            18 => self.around(&Ty::Str, &["_.len()"], size),
            _ => self.around(int, &["set(_)", "get() + _", "_ - get()"], size),
        }
    }

    fn float(&mut self, size: usize) -> String {
        let float = &Ty::Float;
        match self.tape.below(10) {
            0..3 => self.infix(float, &["+", "-", "*", "/", "+", "-", "*", "/", "%"], size),
            3 | 4 => self.formula(float, size),
            5 => self.method(float, &["min", "max", "powf"], size),
            6 => self.around(float, &["-_", "_.abs()", "_.sqrt()", "_ as f64"], size),
            7 => self.around(float, &["_.floor()", "_.ceil()", "_.round()"], size),
            8 => self.around(float, &["_.exp()", "_.ln()", "_.sin()", "_.cos()"], size),
            _ => self.around(&Ty::Int, &["_ as f64"], size),
        }
    }

    fn boolean(&mut self, size: usize) -> String {
        match self.tape.below(12) {
            3 => {
                let ty = self.tape.pick(&[Ty::Float, Ty::Float, Ty::Str]);
                let (left, operator) = (self.operand(&ty, size - 1), self.tape.pick(&COMPARISONS));
                format!("{left} {operator} {}", tight(self.literal(&ty)))
            }
            0..3 => {
                let ty = Ty::plain(self.tape);
                self.infix(&ty, &COMPARISONS, size)
            }
            4 | 5 => self.by_constant(&COMPARISONS, size),
            6 => {
                let remainder = self.by_constant(&["%"], size);
                format!("{remainder} {}", self.tape.pick(&["== 0", "!= 0", "== 1", "< 0"]))
            }
            7 | 8 => {
                let count = self.tape.pick(&[2, 2, 3, 4]);
                let operands: Vec<_> = (0..count).map(|_| self.condition(size / count)).collect();
                operands.join(self.tape.pick(&[" && ", " || "]))
            }
            9 => self.around(&Ty::Bool, &["!_", "!_", "!!_"], size),
            10 => self.method(&Ty::Str, &["contains", "starts_with", "ends_with"], size),
            _ => self.around(&Ty::Str, &["_.is_empty()"], size),
        }
    }

    fn string(&mut self, size: usize) -> String {
        match self.tape.below(6) {
            0..4 => self.infix(&Ty::Str, &["+"], size),
            4 => self.around(&Ty::Str, &["_.trim()", "_.to_lowercase()", "_.to_uppercase()"], size),
            _ => {
                let ty = self.tape.pick(&[Ty::Int, Ty::Float, Ty::Bool, Ty::Str]);
                self.around(&ty, &["_.to_string()"], size)
            }
        }
    }

    fn infix(&mut self, ty: &Ty, operators: &[&str], size: usize) -> String {
        let (operator, (left, right)) = (self.tape.pick(operators), self.split(size));
        format!("{} {operator} {}", self.operand(ty, left), self.operand(ty, right))
    }

    /// Two operations in a row on simple operands, which is what `vm` fuses.
    fn formula(&mut self, ty: &Ty, size: usize) -> String {
        let [a, b, c] = [size / 2, 0, 0].map(|size| self.operand(ty, size));
        let (first, second) =
            (self.tape.pick(&["*", "*", "*", "+", "/"]), self.tape.pick(&["+", "+", "-", "*"]));
        match self.tape.one_in(3) {
            true => format!("{c} {second} ({a} {first} {b})"),
            false => format!("({a} {first} {b}) {second} {c}"),
        }
    }

    fn by_constant(&mut self, operators: &[&str], size: usize) -> String {
        let operator = self.tape.pick(operators);
        let left = if self.tape.one_in(3) {
            self.nearly_natural(size)
        } else {
            self.operand(&Ty::Int, size - 1)
        };
        format!("{left} {operator} {}", tight(constants::edge(self.tape).to_string()))
    }

    /// An integer that the optimiser can prove is not negative, or that only looks so.
    fn nearly_natural(&mut self, size: usize) -> String {
        let natural =
            self.around(&Ty::Int, &["_.abs()", "_.max(0)", "_.max(-1)", "_.abs().min(9)"], size);
        let other =
            if self.tape.one_in(2) { self.operand(&Ty::Int, 0) } else { "n.abs()".to_owned() };
        let patterns = [
            "",
            "",
            " + @",
            " - @",
            " * @",
            " / @",
            " % @",
            ".min(@)",
            ".max(@)",
            ".wrapping_add(@)",
            ".wrapping_mul(@)",
        ];
        format!("({natural}{})", self.tape.pick(&patterns).replace('@', &other))
    }

    fn method(&mut self, ty: &Ty, methods: &[&str], size: usize) -> String {
        let (method, (left, right)) = (self.tape.pick(methods), self.split(size));
        format!("{}.{method}({})", self.operand(ty, left), self.expression(ty, right))
    }

    /// One of `patterns`, with an operand in place of its `_`.
    fn around(&mut self, ty: &Ty, patterns: &[&str], size: usize) -> String {
        self.tape.pick(patterns).replacen('_', &self.operand(ty, size - 1), 1)
    }
}

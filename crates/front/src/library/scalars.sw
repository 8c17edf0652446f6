impl () {
    pub fn default() {}
}

impl bool {
    pub fn then(self, f: fn() -> T) -> Option<T> { if self { Some(f()) } else { None } }
    pub fn then_some(self, x: T) -> Option<T> { if self { Some(x) } else { None } }
    pub fn default() -> bool { false }
    pub fn from_str(text: str) -> Result<bool, str> { text.parse_bool() }
    fn as_usize(self) -> usize { self as i64 }
}

impl i64 {
    pub fn pow(self, n: i64) -> i64 {
        if n < 0 { throw("attempt to raise to a negative power") }
        self.power(n)
    }
    pub fn clamp(self, low: i64, high: i64) -> i64 {
        if low > high { throw("assertion failed: min <= max") }
        self.max(low).min(high)
    }
    pub fn rem_euclid(self, n: i64) -> i64 {
        let rest = self % n;
        if rest >= 0 { rest } else if n < 0 { rest - n } else { rest + n }
    }
    pub fn div_euclid(self, n: i64) -> i64 {
        if self % n >= 0 { self / n } else if n < 0 { self / n + 1 } else { self / n - 1 }
    }
    pub fn abs_diff(self, other: i64) -> i64 { (self - other).abs() }
    pub fn is_positive(self) -> bool { self > 0 }
    pub fn is_negative(self) -> bool { self < 0 }
    pub fn default() -> i64 { 0 }
    pub fn from(x: T) -> i64 { x.exact_i64() }
    pub fn from_str(text: str) -> Result<i64, str> { text.parse_i64() }
    fn exact_i64(self) -> i64 { self }
    fn as_usize(self) -> usize { self }
    fn zero() -> i64 { 0 }
    fn one() -> i64 { 1 }
}

impl bool {
    fn exact_i64(self) -> i64 { self as i64 }
}

impl usize {
    pub fn from_str(text: str) -> Result<usize, str> { text.parse_usize() }
}

impl f64 {
    pub fn clamp(self, low: f64, high: f64) -> f64 {
        if !(low <= high) { throw("min > max, or either was NaN") }
        if self < low { low } else if self > high { high } else { self }
    }
    pub fn is_nan(self) -> bool { self != self }
    pub fn is_finite(self) -> bool { self.abs() < f64::INFINITY }
    pub fn is_infinite(self) -> bool { self.abs() == f64::INFINITY }
    pub fn default() -> f64 { 0.0 }
    pub fn from_str(text: str) -> Result<f64, str> { text.parse_f64() }
    fn as_usize(self) -> usize { (self as i64).max(0) }
    // The sum of no floats is the one zero that changes nothing.
    fn zero() -> f64 { -0.0 }
    fn one() -> f64 { 1.0 }
}

impl Decimal {
    pub fn from(n: i64) -> Decimal { n.to_decimal(0) }
    pub fn new(n: i64, scale: i64) -> Decimal {
        if scale < 0 { throw("a scale is from 0 to 28") }
        if scale > 28 { throw("a scale is from 0 to 28") }
        n.to_decimal(scale)
    }
    pub fn from_f64(x: f64) -> Option<Decimal> { x.float_to_decimal() }
    pub fn from_str(text: str) -> Result<Decimal, str> { text.parse_decimal() }
    pub fn round_dp(self, places: i64) -> Decimal {
        self.round_dp_with_strategy(places, RoundingStrategy::MidpointNearestEven)
    }
    pub fn round_dp_with_strategy(self, places: i64, way: RoundingStrategy) -> Decimal {
        if places < 0 { throw("attempt to round to a negative number of places") }
        self.round_to(places, way)
    }
    pub fn is_zero(self) -> bool { self == Decimal::ZERO }
    pub fn is_sign_positive(self) -> bool { !self.is_sign_negative() }
    pub fn default() -> Decimal { Decimal::ZERO }
    fn zero() -> Decimal { Decimal::ZERO }
    fn one() -> Decimal { Decimal::ONE }
}

impl Key<T> {
    pub fn clamp(self, low: T, high: T) -> T {
        if low > high { throw("assertion failed: min <= max") }
        if self < low { low } else if self > high { high } else { self }
    }
}

impl Ordering {
    pub fn reverse(self) -> Ordering {
        match self { Ordering::Less => Ordering::Greater, Ordering::Equal => self, Ordering::Greater => Ordering::Less }
    }
    pub fn then(self, other: Ordering) -> Ordering { if self.is_eq() { other } else { self } }
    pub fn then_with(self, f: fn() -> Ordering) -> Ordering { if self.is_eq() { f() } else { self } }
    pub fn is_lt(self) -> bool { matches!(self, Ordering::Less) }
    pub fn is_eq(self) -> bool { matches!(self, Ordering::Equal) }
    pub fn is_gt(self) -> bool { matches!(self, Ordering::Greater) }
    pub fn is_le(self) -> bool { !self.is_gt() }
    pub fn is_ne(self) -> bool { !self.is_eq() }
    pub fn is_ge(self) -> bool { !self.is_lt() }
}

impl str {
    pub fn new() -> str { "" }
    pub fn with_capacity(room: usize) -> str { "" }
    pub fn default() -> str { "" }
    pub fn from(text: str) -> str { text }
    pub fn from_str(text: str) -> Result<str, str> { Ok(text) }
    pub fn parse(self) -> Result<R, str> { R::from_str(self) }
    pub fn clear(&mut self) { self = ""; }
    pub fn pop(&mut self) -> Option<str> {
        if self.is_empty() { return None; }
        let at = self.last_char();
        let last = self.between(at, self.byte_len());
        self = self.between(0, at);
        Some(last)
    }
    pub fn extend(&mut self, more: Items<C>) { for text in more { self.push_str(text); } }
    pub fn to_digit(self, radix: i64) -> Option<i64> {
        let digit = "0123456789abcdefghijklmnopqrstuvwxyz".find_from(self.to_ascii_lowercase(), 0);
        if self.len() == 1 && digit >= 0 && digit < radix { Some(digit) } else { None }
    }
}

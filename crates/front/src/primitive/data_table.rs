//! The primitives of any arity and type: one row gives a method's signature and its meaning.

/// Hands the table of operations on data to the macro `$expand`.
///
/// A row is `Name: Failure "signature" |work, operands| meaning;`. The signature's first parameter
/// is the receiver, a capital letter is any type, and only the library can call a row without `pub`.
/// In the meaning, `R` reads a value, `Any` takes one of any type, and `work` bounds time and memory. A row named as an
/// operator or a scalar method is that operation on the kinds that [`primitives`](crate::primitives)
/// lacks.
///
/// A *place* is where an entry is in a map or set. Places start at 0, and grow with the keys.
#[macro_export]
macro_rules! data_primitives {
    ($expand:ident) => { $expand! {
        Equal: Total "eq: fn(T, T) -> bool" |w, a: Any<R>, b: Any<R>| equal(a.0, b.0, w)?;
        Unequal: Total "ne: fn(T, T) -> bool" |w, a: Any<R>, b: Any<R>| !equal(a.0, b.0, w)?;
        Less: Total "lt: fn(T, T) -> bool" |w, a: Any<R>, b: Any<R>| compare(a.0, b.0, w)?.is_some_and(Ordering::is_lt);
        AtMost: Total "le: fn(T, T) -> bool" |w, a: Any<R>, b: Any<R>| compare(a.0, b.0, w)?.is_some_and(Ordering::is_le);
        Greater: Total "gt: fn(T, T) -> bool" |w, a: Any<R>, b: Any<R>| compare(a.0, b.0, w)?.is_some_and(Ordering::is_gt);
        AtLeast: Total "ge: fn(T, T) -> bool" |w, a: Any<R>, b: Any<R>| compare(a.0, b.0, w)?.is_some_and(Ordering::is_ge);
        Cmp: Total "pub cmp: fn(Key<T>, T) -> Ordering" |w, a: Any<R>, b: Any<R>| order(a.0, b.0, w)?;
        PartialCmp: Total "pub partial_cmp: fn(Compare<T>, T) -> Option<Ordering>" |w, a: Any<R>, b: Any<R>| compare(a.0, b.0, w)?;
        Least: Total "pub min: fn(Key<T>, T) -> T" |w, a: Any<R>, b: Any<R>| kept(if order(a.0, b.0, w)?.is_le() { a.0 } else { b.0 });
        Greatest: Total "pub max: fn(Key<T>, T) -> T" |w, a: Any<R>, b: Any<R>| kept(if order(a.0, b.0, w)?.is_gt() { a.0 } else { b.0 });
        Tag: Total "as_i64: fn(Ordering) -> i64" |_, a: &Variant| i64::from(a.tag);
        Panic: Throws "panic: fn(str) -> T" |_, message: &str| Err::<(), _>(thrown(message))?;

        Power: Overflows "power: fn(i64, i64) -> i64" |_, a: i64, n: i64| fits(numbers::power(a, n))?;
        Signum: Total "pub signum: fn(i64) -> i64" |_, a: i64| a.signum();
        CheckedAdd: Total "pub checked_add: fn(i64, i64) -> Option<i64>" |_, a: i64, b: i64| a.checked_add(b);
        CheckedSub: Total "pub checked_sub: fn(Signed<i64>, i64) -> Option<i64>" |_, a: i64, b: i64| a.checked_sub(b);
        CheckedMul: Total "pub checked_mul: fn(i64, i64) -> Option<i64>" |_, a: i64, b: i64| a.checked_mul(b);
        CheckedDiv: Total "pub checked_div: fn(i64, i64) -> Option<i64>" |_, a: i64, b: i64| a.checked_div(b);
        CheckedRem: Total "pub checked_rem: fn(i64, i64) -> Option<i64>" |_, a: i64, b: i64| a.checked_rem(b);
        CheckedPow: Total "pub checked_pow: fn(i64, i64) -> Option<i64>" |_, a: i64, n: i64| numbers::power(a, n);
        SaturatingAdd: Total "pub saturating_add: fn(i64, i64) -> i64" |_, a: i64, b: i64| a.saturating_add(b);
        SaturatingSub: Total "pub saturating_sub: fn(Signed<i64>, i64) -> i64" |_, a: i64, b: i64| a.saturating_sub(b);
        SaturatingMul: Total "pub saturating_mul: fn(i64, i64) -> i64" |_, a: i64, b: i64| a.saturating_mul(b);
        UnsignedDiv: Total "unsigned_div: fn(i64, i64) -> i64" |_, a: i64, b: i64| (a as u64 / b.max(1) as u64) as i64;

        Powi: Total "pub powi: fn(f64, i64) -> f64" |_, a: f64, n: i64| i32::try_from(n).map_or(a.powf(n as f64), |n| a.powi(n));
        FloatSignum: Total "pub signum: fn(f64) -> f64" |_, a: f64| a.signum();
        FloatRemEuclid: Total "pub rem_euclid: fn(f64, f64) -> f64" |_, a: f64, b: f64| a.rem_euclid(b);
        Fract: Total "pub fract: fn(f64) -> f64" |_, a: f64| a.fract();
        Asin: Total "pub asin: fn(f64) -> f64" |_, a: f64| a.asin();
        Acos: Total "pub acos: fn(f64) -> f64" |_, a: f64| a.acos();
        Atan: Total "pub atan: fn(f64) -> f64" |_, a: f64| a.atan();
        Atan2: Total "pub atan2: fn(f64, f64) -> f64" |_, a: f64, b: f64| a.atan2(b);
        Hypot: Total "pub hypot: fn(f64, f64) -> f64" |_, a: f64, b: f64| a.hypot(b);
        TotalCmp: Total "pub total_cmp: fn(f64, f64) -> Ordering" |_, a: f64, b: f64| numbers::total_cmp(a, b);

        ByteLen: Total "byte_len: fn(str) -> i64" |_, s: &str| s.len();
        Bytes: Total "between: fn(str, i64, i64) -> str" |_, s: &str, from: usize, to: usize| s.get(from..to).unwrap_or_default();
        CharEnd: Total "char_end: fn(str, i64) -> i64" |_, s: &str, at: usize| s.ceil_char_boundary(at + 1);
        LastChar: Total "last_char: fn(str) -> i64" |_, s: &str| s.floor_char_boundary(s.len().saturating_sub(1));
        FindFrom: Total "find_from: fn(str, str, i64) -> i64" |_, s: &str, part: &str, at: usize| text::find_from(s, part, at);
        FindBefore: Total "find_before: fn(str, str, i64) -> i64" |_, s: &str, part: &str, end: usize| s[..s.floor_char_boundary(end)].rfind(part).map_or(-1, |at| at as i64);
        WordStart: Total "word_start: fn(str, i64) -> i64" |_, s: &str, at: usize| text::skip(s, at, char::is_whitespace);
        WordEnd: Total "word_end: fn(str, i64) -> i64" |_, s: &str, at: usize| text::word_end(s, at);
        Replace: Total "pub replace: fn(str, str, str) -> str" |w, s: &str, from: &str, to: &str| text::replace(s, from, to, w)?;
        Repeat: Total "pub repeat: fn(str, usize) -> str" |w, s: &str, n: usize| s.repeat(w.room_for(n, s.len())?);
        SplitOnce: Total "pub split_once: fn(str, str) -> Option<(str, str)>" |_, s: &str, at: &str| s.split_once(at);
        RsplitOnce: Total "pub rsplit_once: fn(str, str) -> Option<(str, str)>" |_, s: &str, at: &str| s.rsplit_once(at);
        StripPrefix: Total "pub strip_prefix: fn(str, str) -> Option<str>" |_, s: &str, part: &str| s.strip_prefix(part);
        StripSuffix: Total "pub strip_suffix: fn(str, str) -> Option<str>" |_, s: &str, part: &str| s.strip_suffix(part);
        TrimStart: Total "pub trim_start: fn(str) -> str" |_, s: &str| s.trim_start();
        TrimEnd: Total "pub trim_end: fn(str) -> str" |_, s: &str| s.trim_end();
        TrimStartMatches: Total "pub trim_start_matches: fn(str, str) -> str" |_, s: &str, part: &str| s.trim_start_matches(part);
        TrimEndMatches: Total "pub trim_end_matches: fn(str, str) -> str" |_, s: &str, part: &str| s.trim_end_matches(part);
        TrimMatches: Total "pub trim_matches: fn(str, str) -> str" |_, s: &str, part: &str| s.trim_start_matches(part).trim_end_matches(part);
        EqIgnoreAsciiCase: Total "pub eq_ignore_ascii_case: fn(str, str) -> bool" |_, a: &str, b: &str| a.eq_ignore_ascii_case(b);
        ToAsciiLowercase: Total "pub to_ascii_lowercase: fn(str) -> str" |_, s: &str| s.to_ascii_lowercase();
        ToAsciiUppercase: Total "pub to_ascii_uppercase: fn(str) -> str" |_, s: &str| s.to_ascii_uppercase();
        IsAscii: Total "pub is_ascii: fn(str) -> bool" |_, s: &str| s.is_ascii();
        IsAsciiDigit: Total "pub is_ascii_digit: fn(str) -> bool" |_, s: &str| text::all(s, |c| c.is_ascii_digit());
        IsAsciiHexdigit: Total "pub is_ascii_hexdigit: fn(str) -> bool" |_, s: &str| text::all(s, |c| c.is_ascii_hexdigit());
        IsAsciiAlphabetic: Total "pub is_ascii_alphabetic: fn(str) -> bool" |_, s: &str| text::all(s, |c| c.is_ascii_alphabetic());
        IsAsciiAlphanumeric: Total "pub is_ascii_alphanumeric: fn(str) -> bool" |_, s: &str| text::all(s, |c| c.is_ascii_alphanumeric());
        IsAsciiUppercase: Total "pub is_ascii_uppercase: fn(str) -> bool" |_, s: &str| text::all(s, |c| c.is_ascii_uppercase());
        IsAsciiLowercase: Total "pub is_ascii_lowercase: fn(str) -> bool" |_, s: &str| text::all(s, |c| c.is_ascii_lowercase());
        IsAsciiWhitespace: Total "pub is_ascii_whitespace: fn(str) -> bool" |_, s: &str| text::all(s, |c| c.is_ascii_whitespace());
        IsAsciiPunctuation: Total "pub is_ascii_punctuation: fn(str) -> bool" |_, s: &str| text::all(s, |c| c.is_ascii_punctuation());
        IsAlphabetic: Total "pub is_alphabetic: fn(str) -> bool" |_, s: &str| text::all(s, char::is_alphabetic);
        IsAlphanumeric: Total "pub is_alphanumeric: fn(str) -> bool" |_, s: &str| text::all(s, char::is_alphanumeric);
        IsNumeric: Total "pub is_numeric: fn(str) -> bool" |_, s: &str| text::all(s, char::is_numeric);
        IsWhitespace: Total "pub is_whitespace: fn(str) -> bool" |_, s: &str| text::all(s, char::is_whitespace);
        IsUppercase: Total "pub is_uppercase: fn(str) -> bool" |_, s: &str| text::all(s, char::is_uppercase);
        IsLowercase: Total "pub is_lowercase: fn(str) -> bool" |_, s: &str| text::all(s, char::is_lowercase);
        ParseInt: Total "parse_i64: fn(str) -> Result<i64, str>" |_, s: &str| text::parse::<i64>(s);
        ParseNatural: Total "parse_usize: fn(str) -> Result<usize, str>" |_, s: &str| text::parse::<u64>(s).and_then(|_| text::parse::<i64>(s));
        ParseFloat: Total "parse_f64: fn(str) -> Result<f64, str>" |_, s: &str| text::parse::<f64>(s);
        ParseBool: Total "parse_bool: fn(str) -> Result<bool, str>" |_, s: &str| text::parse::<bool>(s);

        // An input that is read in place, as a machine holds a value of its type.
        Opened: Total "opened: fn((T,)) -> (T,)" |_, value: Any<R>| kept(value.0);

        ListLen: Total "pub len: fn(Vec<T>) -> usize" |_, v: List<R>| v.len;
        ListIsEmpty: Total "pub is_empty: fn(Vec<T>) -> bool" |_, v: List<R>| v.len == 0;
        ListAt: Total "item_at: fn(Vec<T>, usize) -> T" |_, v: List<R>, at: i64| kept(v.get(at)?);
        ListIndex: Throws "index: fn(Vec<T>, usize) -> T" |_, v: List<R>, at: i64| kept(v.get(at)?);
        FromEnd: Total "from_end: fn(Vec<T>, usize) -> T" |_, v: List<R>, back: i64| kept(v.get(v.len as i64 - 1 - back)?);
        Middle: Total "middle: fn(Vec<T>, usize, usize) -> Vec<T>" |_, v: List<R>, before: usize, after: usize| list(v.between(before, v.len.saturating_sub(after)));
        ListBetween: Total "between: fn(Vec<T>, usize, usize) -> Vec<T>" |_, v: List<R>, from: usize, to: usize| list(v.between(from, to));
        ListOf: Total "times: fn(T, usize) -> Vec<T>" |w, item: Any<R>, n: usize| list(repeat_n(item.0, w.room_for(n, size_of::<R::Owned>())?));
        ListContains: Total "pub contains: fn(Vec<Compare<T>>, T) -> bool" |w, v: List<R>, item: Any<R>| lists::contains(v, item.0, w)?;
        Reversed: Total "reversed: fn(Vec<T>) -> Vec<T>" |_, v: List<R>| list(v.items().rev());
        Sorted: Total "sorted: fn(Vec<Key<T>>) -> Vec<T>" |w, v: List<R>| list(lists::sorted(v, w)?);
        Deduplicated: Total "deduplicated: fn(Vec<Compare<T>>) -> Vec<T>" |w, v: List<R>| list(lists::deduplicated(v, w)?);
        JoinTexts: Total "join_texts: fn(Vec<str>, str) -> str" |w, v: List<R>, between: &str| lists::join(v, between, w)?;
        Flattened: Total "flattened: fn(Vec<Vec<T>>) -> Vec<T>" |w, v: List<R>| lists::flattened(v, w)?;

        MapNew: Total "no_entries: fn(()) -> BTreeMap<K, V>" |_, _unit: Any<R>| Made::Entries(Type::Map, Ordered::default());
        SetNew: Total "no_members: fn(()) -> BTreeSet<K>" |_, _unit: Any<R>| Made::Entries(Type::Set, Ordered::default());
        MapOf: Total "to_map: fn(Vec<(K, V)>) -> BTreeMap<K, V>" |w, v: List<R>| maps::of(Type::Map, v, w)?;
        SetOf: Total "to_set: fn(Vec<K>) -> BTreeSet<K>" |w, v: List<R>| maps::of(Type::Set, v, w)?;
        MapLen: Total "pub len: fn(BTreeMap<K, V> | BTreeSet<K>) -> usize" |_, m: Map<R>| m.len;
        MapIsEmpty: Total "pub is_empty: fn(BTreeMap<K, V> | BTreeSet<K>) -> bool" |_, m: Map<R>| m.len == 0;
        // The key's place, or the complement of where it would go.
        Seek: Total "seek: fn(BTreeMap<K, V> | BTreeSet<K>, K) -> i64" |w, m: Map<R>, key: Any<R>| m.seek(key.0, w)?;
        // The same, for a place that is only read, and at once.
        LookUp: Total "look_up: fn(BTreeMap<K, V> | BTreeSet<K>, K) -> i64" |w, m: Map<R>, key: Any<R>| m.look_up(key.0, w)?;
        SetContains: Total "pub contains: fn(BTreeSet<K>, K) -> bool" |w, m: Map<R>, key: Any<R>| m.look_up(key.0, w)? >= 0;
        MapIndex: Throws "index: fn(BTreeMap<K, V>, K) -> V" |w, m: Map<R>, key: Any<R>| kept(m.get(key.0, w)?);
        KeyAt: Total "key_at: fn(BTreeMap<K, V> | BTreeSet<K>, i64) -> K" |_, m: Map<R>, at: i64| kept(m.entry(at).0);
        ValueAt: Total "value_at: fn(BTreeMap<K, V>, i64) -> V" |_, m: Map<R>, at: i64| kept(m.entry(at).1);
        EndPlace: Total "end_place: fn(BTreeMap<K, V> | BTreeSet<K>) -> i64" |_, m: Map<R>| m.places(|it| it.end());
        PlaceAfter: Total "place_after: fn(BTreeMap<K, V> | BTreeSet<K>, i64) -> i64" |_, m: Map<R>, at: i64| m.places(|it| it.after(at));
        PlaceBefore: Total "place_before: fn(BTreeMap<K, V> | BTreeSet<K>, i64) -> i64" |_, m: Map<R>, at: i64| m.places(|it| it.before(at));

        #[cfg(feature = "decimal")] DecimalNeg: Total "neg: fn(Decimal) -> Decimal" |_, a: Decimal| -a;
        #[cfg(feature = "decimal")] DecimalAdd: Overflows "add: fn(Decimal, Decimal) -> Decimal" |_, a: Decimal, b: Decimal| fits(a.checked_add(b))?;
        #[cfg(feature = "decimal")] DecimalSub: Overflows "sub: fn(Decimal, Decimal) -> Decimal" |_, a: Decimal, b: Decimal| fits(a.checked_sub(b))?;
        #[cfg(feature = "decimal")] DecimalMul: Overflows "mul: fn(Decimal, Decimal) -> Decimal" |_, a: Decimal, b: Decimal| fits(a.checked_mul(b))?;
        #[cfg(feature = "decimal")] DecimalDiv: Divides "div: fn(Decimal, Decimal) -> Decimal" |_, a: Decimal, b: Decimal| fits(a.checked_div(decimals::divisor(b)?))?;
        #[cfg(feature = "decimal")] DecimalRem: Divides "rem: fn(Decimal, Decimal) -> Decimal" |_, a: Decimal, b: Decimal| fits(a.checked_rem(decimals::divisor(b)?))?;
        #[cfg(feature = "decimal")] DecimalAbs: Total "pub abs: fn(Decimal) -> Decimal" |_, a: Decimal| a.abs();
        #[cfg(feature = "decimal")] DecimalMax: Total "pub max: fn(Decimal, Decimal) -> Decimal" |_, a: Decimal, b: Decimal| a.max(b);
        #[cfg(feature = "decimal")] DecimalFloor: Total "pub floor: fn(Decimal) -> Decimal" |_, a: Decimal| a.floor();
        #[cfg(feature = "decimal")] DecimalCeil: Total "pub ceil: fn(Decimal) -> Decimal" |_, a: Decimal| a.ceil();
        #[cfg(feature = "decimal")] DecimalTrunc: Total "pub trunc: fn(Decimal) -> Decimal" |_, a: Decimal| a.trunc();
        #[cfg(feature = "decimal")] DecimalFract: Total "pub fract: fn(Decimal) -> Decimal" |_, a: Decimal| a.fract();
        #[cfg(feature = "decimal")] DecimalRound: Total "pub round: fn(Decimal) -> Decimal" |_, a: Decimal| a.round();
        #[cfg(feature = "decimal")] RoundTo: Total "round_to: fn(Decimal, i64, RoundingStrategy) -> Decimal" |_, a: Decimal, places: i64, way: &Variant| decimals::round(a, places, way);
        #[cfg(feature = "decimal")] Normalize: Total "pub normalize: fn(Decimal) -> Decimal" |_, a: Decimal| a.normalize();
        #[cfg(feature = "decimal")] Scale: Total "pub scale: fn(Decimal) -> i64" |_, a: Decimal| i64::from(a.scale());
        #[cfg(feature = "decimal")] IsSignNegative: Total "pub is_sign_negative: fn(Decimal) -> bool" |_, a: Decimal| a.is_sign_negative();
        #[cfg(feature = "decimal")] DecimalToInt: Total "pub to_i64: fn(Decimal) -> Option<i64>" |_, a: Decimal| rust_decimal::prelude::ToPrimitive::to_i64(&a);
        #[cfg(feature = "decimal")] DecimalToFloat: Total "pub to_f64: fn(Decimal) -> Option<f64>" |_, a: Decimal| rust_decimal::prelude::ToPrimitive::to_f64(&a);
        #[cfg(feature = "decimal")] DecimalToString: Total "pub to_string: fn(Decimal) -> str" |_, a: Decimal| a.to_string();
        #[cfg(feature = "decimal")] ToDecimal: Total "to_decimal: fn(i64, i64) -> Decimal" |_, n: i64, scale: i64| Decimal::new(n, scale.clamp(0, 28) as u32);
        #[cfg(feature = "decimal")] FloatToDecimal: Total "float_to_decimal: fn(f64) -> Option<Decimal>" |_, a: f64| <Decimal as rust_decimal::prelude::FromPrimitive>::from_f64(a);
        #[cfg(feature = "decimal")] ParseDecimal: Total "parse_decimal: fn(str) -> Result<Decimal, str>" |_, s: &str| decimals::parse(s);
    } };
}

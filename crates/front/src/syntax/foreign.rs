//! Other languages' names for what the library has.

/// Our method, and theirs. Case and underscores do not count.
const METHODS: &[(&str, &str)] = &[
    ("len", "length size"),
    ("contains", "includes include has in"),
    ("contains_key", "has haskey"),
    ("push", "append add"),
    ("insert", "add set put push"),
    ("remove", "delete discard"),
    ("to_lowercase", "lower tolower lowerascii downcase casefold"),
    ("to_uppercase", "upper toupper upperascii upcase"),
    ("trim", "strip"),
    ("trim_start", "lstrip ltrim trimleft"),
    ("trim_end", "rstrip rtrim trimright"),
    ("starts_with", "hasprefix beginswith"),
    ("ends_with", "hassuffix"),
    ("is_match", "matches match test"),
    ("is_ascii_digit", "isdigit isdecimal"),
    ("is_alphabetic", "isalpha"),
    ("is_alphanumeric", "isalnum"),
    ("is_empty", "empty"),
    ("is_some", "ispresent hasvalue isdefined"),
    ("unwrap_or", "orvalue getorelse valueor"),
    ("lines", "splitlines"),
    ("iter", "items entries"),
    ("any", "some exists"),
    ("all", "every"),
    ("filter", "where select"),
    ("position", "findindex"),
];

/// Their functions, and what to write. `$0` is the first argument, and `@0` is that as a receiver.
const FUNCTIONS: &[(&str, &[&str])] = &[
    ("len length size count", &["@0.len()"]),
    ("str string tostring text", &["@0.to_string()"]),
    ("parseint", &["@0.parse::<i64>().unwrap()"]),
    ("parsefloat", &["@0.parse::<f64>().unwrap()"]),
    ("sum", &["@0.iter().sum()", "@0 + @1", "@0 + @1 + @2"]),
    ("min least", &["@0.iter().min().unwrap()", "@0.min($1)", "@0.min($1).min($2)"]),
    ("max greatest", &["@0.iter().max().unwrap()", "@0.max($1)", "@0.max($1).max($2)"]),
    ("range", &["0..$0", "$0..$1", "($0..$1).step_by($2)"]),
    ("enumerate", &["@0.iter().enumerate()"]),
    ("reversed", &["@0.iter().rev()"]),
    ("zip", &["@0.iter().zip($1)"]),
    ("pow power", &["@0.pow($1)"]),
    ("mod", &["@0.rem_euclid($1)"]),
    ("ceiling", &["@0.ceil()"]),
    ("if iif", &["if $0 { $1 } else { $2 }"]),
    ("iferror", &["catch($0, $1)"]),
    ("not", &["!@0"]),
    ("and", &["@0 && @1", "@0 && @1 && @2"]),
    ("or", &["@0 || @1", "@0 || @1 || @2"]),
    ("coalesce ifnull nvl", &["@0.unwrap_or($1)", "@0.or($1).unwrap_or($2)"]),
    ("has", &["@0.is_some()"]),
    ("isnull isblank", &["@0.is_none()"]),
    ("concat concatenate", &["format!(\"{}{}\", $0, $1)", "format!(\"{}{}{}\", $0, $1, $2)"]),
    ("log puts echo println", &["print($0)"]),
];

/// Their names that have no one spelling here.
const NOTES: &[(&str, &str)] = &[
    (
        "int integer long",
        "for a number, write `x as i64`, which drops any fraction; for a string, `s.parse::<i64>()`",
    ),
    ("float double number", "for an integer, write `n as f64`; for a string, `s.parse::<f64>()`"),
    (
        "round tofixed",
        "write `(x * 100.0).round() / 100.0`, or `d.round_dp(2)` on a `Decimal`; to show a number, `format!(\"{x:.2}\")`",
    ),
    ("sorted", "put it in a `let mut` variable, and call `.sort()`"),
    ("average avg mean", "write `xs.iter().sum::<f64>() / xs.len() as f64`"),
    (
        "substring substr slice charat left right mid",
        "on a string, write `s.chars().skip(start).take(count).collect::<String>()`; on a list, `v[start..end]`",
    ),
    ("indexof index", "write `.iter().position(|it| it == x)`, which gives an `Option`"),
    ("format", "write `format!(\"{} items\", n)`"),
    (
        "now today date timestamp duration random rand input",
        "a program sees only its inputs and the host's functions: pass the value in",
    ),
    (
        "isinstance typeof",
        "types are fixed before a program runs; for one of several kinds of value, use an `enum` and `match`",
    ),
    ("list array", "write `vec![a, b]`, or end a chain with `.collect::<Vec<_>>()`"),
    ("dict", "write `BTreeMap::new()` or `BTreeMap::from([(key, value)])`"),
];

/// Methods of Rust's that the library lacks, and whose names are close to ones that it has.
const RUST_LOOKALIKES: &str = "acosh as_chunks as_mut_slice as_mut_str as_pin_ref as_ptr as_rchunks \
    asinh atanh checked_abs checked_ilog checked_ilog2 checked_isqrt checked_neg checked_shl \
    checked_shr chunk_by clone_from_slice cosh dedup_by exp2 exp_m1 expect_err get_key_value \
    is_sorted_by is_sorted_by_key log make_ascii_lowercase make_ascii_uppercase pop_first pop_if \
    rchunks replace_range replacen reserve rmatches rposition rsplitn saturating_abs saturating_div \
    saturating_neg saturating_pow select_nth_unstable_by_key sinh splice split_ascii_whitespace \
    split_at split_first_chunk split_last_chunk split_off split_off_first split_off_last take_if \
    tanh trim_ascii trim_ascii_start try_for_each wrapping_abs wrapping_div wrapping_neg \
    wrapping_pow wrapping_rem wrapping_rem_euclid wrapping_shl wrapping_shr";

/// Our type, and theirs.
const TYPES: &[(&str, &str)] = &[
    ("i64", "int integer long uint"),
    ("f64", "float double number"),
    ("bool", "boolean"),
    ("String", "string text varchar"),
    ("Vec", "list array"),
    ("Option", "optional maybe"),
    ("BTreeMap", "map dict"),
    ("BTreeSet", "set"),
];

/// Whether `name` is one of `words`, whatever its case and underscores.
pub fn is_among(name: &str, words: &str) -> bool {
    let letters = |word: &'_ str| word.replace('_', "").to_ascii_lowercase();
    name.len() < 40 && words.split(' ').any(|word| letters(word) == letters(name))
}

/// The methods that `name` may stand for, the likeliest first.
pub fn methods(name: &str) -> impl Iterator<Item = &'static str> {
    let is_meant =
        move |(ours, theirs): &&(&str, &str)| is_among(name, ours) || is_among(name, theirs);
    METHODS.iter().filter(is_meant).map(|(ours, _)| *ours)
}

/// What to write for a call of `name`, given each argument as it is and as a receiver.
pub fn call(name: &str, arguments: &[(&str, String)]) -> Option<String> {
    let (_, forms) = FUNCTIONS.iter().find(|(names, _)| is_among(name, names))?;
    let arity =
        |form: &str| form.split(['$', '@']).skip(1).map(|it| it.as_bytes()[0] - b'0' + 1).max();
    let mut rest =
        *forms.iter().find(|form| arity(form).map(usize::from) == Some(arguments.len()))?;
    let mut written = String::new();
    while let Some(at) = rest.find(['$', '@']) {
        let (plain, receiver) = &arguments[usize::from(rest.as_bytes()[at + 1] - b'0')];
        written += &rest[..at];
        written += if rest[at..].starts_with('$') { plain } else { receiver };
        rest = &rest[at + 2..];
    }
    Some(written + rest)
}

pub(super) fn is_rust_lookalike(name: &str) -> bool {
    RUST_LOOKALIKES.split(' ').any(|known| known == name)
}

pub fn note(name: &str) -> Option<&'static str> {
    NOTES.iter().find(|(names, _)| is_among(name, names)).map(|(_, note)| *note)
}

pub fn type_name(name: &str) -> Option<&'static str> {
    TYPES.iter().find(|(_, theirs)| is_among(name, theirs)).map(|(ours, _)| *ours)
}

//! What to say when `--input` is missing, or may have guessed a type wrongly.

use stackwell::{Diagnostic, LoadError, Loader, Type, Value};

/// Each guess costs a few more loads of a rejected text, so only so many are doubted.
const MAX_DOUBTED: usize = 16;

/// The name and the text of each `--input`, with a program and the loader that declares them.
pub struct Guesses<'a> {
    pub literals: &'a [(String, String)],
    pub loader: &'a Loader,
    pub text: &'a str,
}

/// A warning about a flag, which has no place in the program.
pub struct Doubt {
    pub message: String,
    pub help: String,
}

impl Guesses<'_> {
    /// The inputs such as `zip=01234`, unless the program says that they are numbers.
    pub fn lost_zeros(&self, declared: impl Fn(&str) -> bool) -> Vec<Doubt> {
        let each = self.literals.iter().filter_map(|(name, text)| {
            let has_zero = matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
            let number = Value::from_literal(text).filter(|_| has_zero && !declared(name))?;
            Some(Doubt {
                message: format!(
                    "`--input {name}={text}` is the number {number}, with no leading zero"
                ),
                help: format!("to keep it as text, write `--string {name}={text}`"),
            })
        });
        each.collect()
    }

    /// `error`, with the flags that would mend its faults.
    pub fn explain(&self, error: LoadError) -> LoadError {
        let cures: Vec<_> =
            self.literals.iter().take(MAX_DOUBTED).filter_map(|it| self.cure(&error, it)).collect();
        error.with_help(|fault| {
            let advice = match fault.unknown_name() {
                Some(name) if fault.fixes().is_empty() => {
                    format!("if it is an input, give it with `--input {name}=…`")
                }
                // As text, 120 is less than 99.
                _ if fault.message().starts_with("`<") || fault.message().starts_with("`>") => {
                    cures.iter().find(|it| it.ty != Type::Str && it.mends(fault))?.advice.clone()
                }
                _ => cures.iter().find(|it| it.mends(fault))?.advice.clone(),
            };
            Some(
                fault.help().map_or_else(|| advice.clone(), |help| format!("{help}; or, {advice}")),
            )
        })
    }

    /// Another type for the input, with which the program has fewer faults.
    fn cure(&self, error: &LoadError, (name, text): &(String, String)) -> Option<Cure> {
        let guess = Value::from_literal(text).map_or(Type::Str, |value| value.ty());
        let others: &[Type] = match guess {
            Type::Str => &[Type::Int, Type::Float, Type::Bool],
            _ => &[Type::Str],
        };
        others.iter().find_map(|&ty| {
            let loaded = self.loader.clone().input(name, ty).script(self.text);
            let left = loaded.err().map_or_else(Vec::new, |error| error.diagnostics().to_vec());
            let advice = match ty {
                Type::Str => format!("if `{name}` is text, give it with `--string {name}=…`"),
                Type::Bool => format!("give `{name}` as `true` or `false`: it was read as a string"),
                _ => format!("give `{name}` as a plain number, such as `1200` or `1.5`: it was read as a string"),
            };
            (left.len() < error.diagnostics().len()).then_some(Cure { ty, advice, left })
        })
    }
}

struct Cure {
    ty: Type,
    advice: String,
    left: Vec<Diagnostic>,
}

impl Cure {
    fn mends(&self, fault: &Diagnostic) -> bool {
        self.left.iter().all(|it| it.span() != fault.span())
    }
}

//! What a program may do besides giving a value.

mod analysis;
mod open;

use std::fmt;

pub use self::analysis::{Doubt, Throwers, analyse, throwers};
pub use self::open::OpenThrowers;
use crate::Span;
use crate::syntax::Diagnostic;

/// Something that a program may do besides giving a value. `Display` gives its name.
///
/// ```
/// use stackwell::{Effect, Loader};
///
/// let total = Loader::new().deny(Effect::Throws);
/// assert!(total.script("let d = 0; 1 / d").is_err());
/// assert!(total.script("let d = 0; catch(1 / d, 0)").is_ok());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effect {
    /// It may end in an exception.
    Throws,
    /// It may never end.
    Diverges,
    /// It may `print`.
    Prints,
    /// It may `get`, `set` or `put`.
    State,
    /// It may `choose` or `fail`.
    Chooses,
}

/// A set of effects. A program never has an effect outside its set.
///
/// ```
/// use stackwell::{Effect, Script};
///
/// let effects = Script::compile("while get() > 0 {}")?.effects();
/// assert!(!effects.contains(Effect::Throws));
/// assert_eq!(effects.to_string(), "diverges, state");
/// # Ok::<(), stackwell::LoadError>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Effects(u8);

/// For each effect of a program, one place that it comes from.
#[derive(Debug, Default)]
pub struct Causes([Option<Cause>; Effect::ALL.len()]);

#[derive(Clone, Copy, Debug)]
struct Cause {
    span: Span,
    origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    Throw,
    Unblock,
    Division,
    Index,
    HostFunction,
    Loop,
    Recursion,
    Print,
    State,
    Choice,
}

impl Effect {
    /// Every effect, in the order in which sets list them.
    pub const ALL: &'static [Effect] =
        &[Effect::Throws, Effect::Diverges, Effect::Prints, Effect::State, Effect::Chooses];

    /// The name that the command uses, such as `throws`.
    pub fn name(self) -> &'static str {
        match self {
            Effect::Throws => "throws",
            Effect::Diverges => "diverges",
            Effect::Prints => "prints",
            Effect::State => "state",
            Effect::Chooses => "chooses",
        }
    }
}

impl Effects {
    /// Whether `effect` is in the set.
    pub fn contains(self, effect: Effect) -> bool {
        self.0 & 1 << effect as u8 != 0
    }

    /// Whether the set is empty: the program only computes, and it ends.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The effects, in the order of [`Effect::ALL`].
    pub fn iter(self) -> impl Iterator<Item = Effect> {
        Effect::ALL.iter().copied().filter(move |&effect| self.contains(effect))
    }

    #[doc(hidden)]
    pub fn with(self, effect: Effect) -> Effects {
        Effects(self.0 | 1 << effect as u8)
    }
}

impl FromIterator<Effect> for Effects {
    fn from_iter<I: IntoIterator<Item = Effect>>(effects: I) -> Effects {
        effects.into_iter().fold(Effects::default(), Effects::with)
    }
}

impl Causes {
    pub fn effects(&self) -> Effects {
        self.0.iter().flatten().map(|cause| cause.origin.effect()).collect()
    }

    /// The fault to report if the program has `effect` and may not.
    pub fn denial(&self, effect: Effect) -> Option<Diagnostic> {
        const CATCH: &str = "handle it with `catch(…, fallback)`";
        const FOR: &str = "use `for i in a..b`, which always ends";
        let Cause { span, origin } = self.0[effect as usize]?;
        let (what, help) = match origin {
            Origin::Throw => (
                "nothing catches this exception",
                "handle it with `catch(…, fallback)`; for an `unwrap`, use `unwrap_or` or `match`",
            ),
            Origin::Unblock => ("an interrupt may arrive here", CATCH),
            Origin::Division => (
                "this may divide by zero",
                "handle it with `catch(…, fallback)`, or divide by a non-zero literal",
            ),
            Origin::Index => (
                "there may be nothing at this index",
                "use `.get(…)`, which gives an `Option`, or `catch(…, fallback)`",
            ),
            Origin::HostFunction => ("this function may fail", CATCH),
            Origin::Loop => ("this loop may never end", FOR),
            Origin::Recursion => ("this function is recursive, and may never end", FOR),
            Origin::Print => ("this prints", "use the value without `print`"),
            Origin::State => ("this uses the cell", "use a `let mut` variable"),
            Origin::Choice => ("this needs a search", "decide with `if`"),
        };
        Some(Diagnostic::new(span, format!("`{effect}` is denied, but {what}")).with_help(help))
    }
}

impl Origin {
    fn effect(self) -> Effect {
        match self {
            Origin::Throw
            | Origin::Unblock
            | Origin::Division
            | Origin::Index
            | Origin::HostFunction => Effect::Throws,
            Origin::Loop | Origin::Recursion => Effect::Diverges,
            Origin::Print => Effect::Prints,
            Origin::State => Effect::State,
            Origin::Choice => Effect::Chooses,
        }
    }
}

impl fmt::Display for Effect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Display for Effects {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.iter().map(Effect::name).collect::<Vec<_>>().join(", "))
    }
}

impl fmt::Debug for Effects {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

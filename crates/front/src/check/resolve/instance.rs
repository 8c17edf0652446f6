//! One use of a function of the library.

use crate::annotation::Annotation;
use crate::check::draft::{Draft, LocalId, Place, Site};
use crate::library::{Body, Function};
use crate::syntax::ast::{self, Pattern};

/// One use of a function.
pub(super) struct Instance {
    pub(super) function: &'static Function,
    pub(super) site: Site,
    /// The types that its letters stand for here.
    pub(super) letters: Vec<(u8, Annotation)>,
    pub(super) receiver: Option<Passed>,
    pub(super) arguments: Vec<Passed>,
}

pub(super) enum Passed {
    /// With what `is_source` says of it.
    Local(LocalId, bool),
    Place(Place),
}

impl Instance {
    /// Notes what the letters in `declared` must be, for it to be `actual`.
    pub(super) fn learn(&mut self, draft: &Draft, declared: &Annotation, actual: &Annotation) {
        match (declared, draft.head(actual)) {
            (Annotation::Letter(letter), _) if matches!(actual, Annotation::Shared(_)) => {
                self.letters.push((*letter, actual.clone()));
            }
            (Annotation::Letter(letter), Annotation::Plain(_) | Annotation::Applied(..))
                if draft.is_untyped =>
            {
                self.letters.push((*letter, actual.clone()));
            }
            (Annotation::Applied(_, declared), Annotation::Applied(_, actual))
                if draft.is_untyped =>
            {
                declared
                    .iter()
                    .zip(actual)
                    .for_each(|(declared, actual)| self.learn(draft, declared, actual));
            }
            _ => {}
        }
    }

    /// The type of the items of `self`, in a stage of a chain.
    pub(super) fn self_item(&self) -> Annotation {
        self.letters.iter().find(|(letter, _)| matches!(self.function.owner, Annotation::Letter(own) if own == *letter))
            .map(|(_, ty)| ty.clone()).unwrap_or_default()
    }

    /// Each operand, with the name that the template gives it.
    pub(super) fn operands<'i, 's>(
        &'i self,
        library: &'i ast::Ast<'s>,
    ) -> impl Iterator<Item = (&'s str, &'i Passed)> {
        let parameters = if let Body::Template(syntax) = self.function.body {
            &syntax.parameters[..]
        } else {
            &[]
        };
        let names = parameters.iter().map(|parameter| match library[parameter.pattern].0 {
            Pattern::Name { name, .. } => name.text,
            _ => "",
        });
        self.receiver.iter().map(|own| ("self", own)).chain(names.zip(&self.arguments))
    }
}

/// `declared`, with a new shared type for each letter that has none yet.
pub(super) fn substitute(
    declared: &Annotation,
    letters: &mut Vec<(u8, Annotation)>,
    draft: &mut Draft,
) -> Annotation {
    declared.substitute(&mut |letter| {
        if let Some((_, known)) = letters.iter().find(|(own, _)| *own == letter) {
            return known.clone();
        }
        draft.shared.push(Annotation::Absent);
        letters.push_mut((letter, Annotation::Shared(draft.shared.len() as u32 - 1))).1.clone()
    })
}

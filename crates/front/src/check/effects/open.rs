//! What may throw in an open program, where only rustc knows whether an input does.

use super::analysis::{Analysis, Doubt, Throwers};
use super::{Cause, Effect, Origin};
use crate::Span;
use crate::check::cycles::Graph;
use crate::check::expr::{Resolved, TypeId};
use crate::check::types::Types;

/// Which calls may throw, and why. A `catch` is taken to throw whenever its handler does, if its
/// body ever may, so each answer is a plain disjunction.
#[derive(Debug)]
pub struct OpenThrowers {
    /// Whatever the inputs are.
    pub certain: Throwers,
    /// If the input throws in this way.
    pub doubtful: Vec<(Doubt, Throwers)>,
    /// If all of them do.
    pub possible: Throwers,
    /// Where the program itself is certain to be able to.
    pub cause: Option<Span>,
}

impl OpenThrowers {
    /// A function of one of the `opaque` types may come from anywhere, and so may throw.
    pub fn of(
        program: &Resolved,
        types: &Types,
        inputs: usize,
        doubts: &[Doubt],
        opaque: &[TypeId],
    ) -> OpenThrowers {
        let mut analysis = Analysis::of(program, types, inputs as u32);
        let outside = Cause { span: Span::default(), origin: Origin::HostFunction };
        let mut own: Vec<_> = opaque.iter().map(|&ty| (analysis.class(ty), outside)).collect();
        own.extend(analysis.origins.iter().filter(|it| it.1.origin.effect() == Effect::Throws));
        own.sort_by_key(|(_, cause)| cause.span.start);
        let origin = |doubt| (analysis.doubt(doubt), outside);

        let flows = Graph::new(analysis.regions as usize, analysis.flows.clone());
        let all = own.iter().copied().chain(doubts.iter().copied().map(origin));
        let possible = analysis.spread(&flows, all, true);
        let passes = |&(from, _): &(u32, u32)| {
            let sides = analysis.catches.get(&from);
            sides.is_none_or(|&[body, _]| from != body && possible[body as usize].is_some())
        };
        let open = analysis.flows.iter().copied().filter(passes);
        let flows = Graph::new(analysis.regions as usize, open.collect());

        let certain = analysis.spread(&flows, own.into_iter(), false);
        let doubtful = doubts.iter().map(|&doubt| {
            (doubt, analysis.throwers(&analysis.spread(&flows, [origin(doubt)].into_iter(), false)))
        });
        OpenThrowers {
            doubtful: doubtful.collect(),
            cause: certain[0].map(|cause| cause.span),
            certain: analysis.throwers(&certain),
            possible: analysis.throwers(&possible),
        }
    }
}

//! Tagged values from whatever can be read.

use super::loans::{Loan, Loans, Slot};
use super::mixed::{MayBeLent, Mixed};
use super::plan::{PlanId, Plans};
use super::value::Lend;
use crate::runtime::data::{Reader, View};
use crate::runtime::tagged::{Contents, Entry, Tagged};
use crate::runtime::{Stop, descend};

/// No function has this many parameters.
const LOAN: u32 = u32::MAX;

impl Tagged {
    /// A loan has the form of a function, which the machines also hold without looking inside.
    pub(crate) fn loan(number: u32) -> Tagged {
        Tagged::Function(Entry { code: number, parameters: LOAN })
    }

    /// The outside of `whole`, around what `part` makes of each of its parts.
    pub(crate) fn shallow<'a, R: Reader<'a>>(
        whole: R,
        mut part: impl FnMut(R) -> Tagged,
    ) -> Tagged {
        let mut parts = |count| (0..count).map(|at| part(whole.part(at))).collect();
        match whole.view() {
            View::Unit => Tagged::Unit,
            View::Bool(value) => Tagged::Bool(value),
            View::Int(value) => Tagged::Int(value),
            View::Float(value) => Tagged::Float(value),
            View::Str(text) => Tagged::Str(text.to_owned().into()),
            #[cfg(feature = "decimal")]
            View::Decimal(value) => Tagged::data(Contents::Decimal(value)),
            View::Function => Tagged::Function(Entry { code: 0, parameters: 0 }),
            View::Record(variant, count) => Tagged::record(variant, parts(count)),
            View::List(len) => Tagged::data(Contents::List(parts(len))),
            View::Entries(kind, _) => {
                let entries = whole.each_entry().map(|(key, value)| (part(key), part(value)));
                Tagged::data(Contents::Entries(kind, entries.collect()))
            }
        }
    }

    /// All of `value`, with nothing shared. What its functions captured is left out.
    pub(crate) fn copy<'a, R: Reader<'a>>(value: R) -> Tagged {
        let copy = || Tagged::shallow(value, Tagged::copy);
        if value.view().kind().is_compound() { descend(copy) } else { copy() }
    }

    /// All of a value of the host's.
    pub(crate) fn copy_lent(value: &dyn Lend, plans: &Plans, plan: PlanId) -> Result<Tagged, Stop> {
        let loans = Loans::new(plans, value);
        let copy = Tagged::copy(Mixed::<&Tagged>::lent(loans.open(value, plan), &loans));
        loans.finish();
        loans.check().map(|()| copy)
    }
}

impl<'a> MayBeLent<'a> for &'a Tagged {
    #[inline]
    fn loan<'h>(self, loans: &Loans<'h>) -> Option<Loan<'h>> {
        match *self {
            Tagged::Function(Entry { code, parameters: LOAN })
                if let Slot::Data(loan) = loans.slot(code as usize) =>
            {
                Some(loan)
            }
            _ => None,
        }
    }
}

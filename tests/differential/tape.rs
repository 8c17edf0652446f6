//! The choices that make one test case: drawn from a seed, or replayed while it is shrunk.

use std::ops::Range;

/// 0 is always the simplest choice, and a replayed tape that runs out gives 0.
pub struct Tape {
    source: Source,
    drawn: Vec<u64>,
    /// The choices that made each expression and statement.
    parts: Vec<Range<usize>>,
}

enum Source {
    Seeded(u64),
    Replayed(std::vec::IntoIter<u64>),
}

impl Tape {
    pub fn seeded(seed: u64) -> Tape {
        Tape { source: Source::Seeded(seed), drawn: Vec::new(), parts: Vec::new() }
    }

    fn replayed(choices: Vec<u64>) -> Tape {
        Tape { source: Source::Replayed(choices.into_iter()), ..Tape::seeded(0) }
    }

    pub fn below(&mut self, bound: u64) -> u64 {
        let raw = match &mut self.source {
            Source::Seeded(state) => split_mix(state),
            Source::Replayed(choices) => choices.next().unwrap_or(0),
        };
        self.drawn.push(raw % bound);
        raw % bound
    }

    pub fn index(&mut self, bound: usize) -> usize {
        self.below(bound as u64) as usize
    }

    pub fn one_in(&mut self, odds: u64) -> bool {
        self.below(odds) == odds - 1
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.index(options.len())].clone()
    }

    pub fn position(&self) -> usize {
        self.drawn.len()
    }

    /// Notes that the choices since `start` belong together.
    pub fn end_part(&mut self, start: usize) {
        self.parts.push(start..self.drawn.len());
    }

    /// Simplifies the choices for as long as `size_if_failing` says that they fail and are smaller.
    pub fn shrink(
        mut self,
        mut size_if_failing: impl FnMut(&mut Tape) -> Option<usize>,
        keep_trying: impl Fn() -> bool,
    ) -> Tape {
        let mut best = (usize::MAX, u64::MAX);
        loop {
            let before = best;
            let mut next = 0;
            while let Some(edits) = self.edits(next).filter(|_| keep_trying()) {
                let improved = edits.into_iter().find_map(|choices| {
                    let mut tape = Tape::replayed(choices);
                    let size = size_if_failing(&mut tape)?;
                    let measure = (size, tape.drawn.iter().map(|&x| x.min(1 << 20)).sum());
                    (measure < best).then_some((tape, measure))
                });
                match improved {
                    Some(smaller) => (self, best) = smaller,
                    None => next += 1,
                }
            }
            if best == before {
                return Tape::replayed(self.drawn);
            }
        }
    }

    /// Simpler forms of one part, outermost parts first, and after those of one choice.
    fn edits(&self, number: usize) -> Option<Vec<Vec<u64>>> {
        let with = |range: &Range<usize>, new: &[u64]| {
            [&self.drawn[..range.start], new, &self.drawn[range.end..]].concat()
        };
        let Some(part) = self.parts.iter().rev().nth(number) else {
            let at = number - self.parts.len();
            let choice = *self.drawn.get(at)?;
            let smaller = [0, choice / 2].into_iter().filter(|&smaller| smaller < choice);
            return Some(smaller.map(|smaller| with(&(at..at + 1), &[smaller])).collect());
        };
        let zeroed = (0..5).map(|length| with(part, &[0; 5][..length]));
        let inner = self.parts.iter().rev().skip(number + 1).take(8);
        let hoisted = (inner.filter(|inner| inner.start >= part.start))
            .map(|inner| with(part, &self.drawn[inner.clone()]));
        Some(zeroed.chain(hoisted).collect())
    }
}

fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ (mixed >> 31)
}

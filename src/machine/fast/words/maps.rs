//! Searching maps and sets by the ranks of their keys.
//!
//! A rank is a word that orders keys as they are ordered, though different keys may share one. So most
//! steps of a search compare two words, and read no key. A map that was made whole
//! has ranks of 0 until it is first searched.

use std::cmp::Ordering;

use super::heap::Key;
use super::runtime::Runtime;
use super::tables::Operation;
use super::typed::{Memory, Typed};
use super::word::{self, Word};
use crate::check::TypeId;
use crate::runtime::data::{Reader, Work, order, present};
use crate::runtime::{Stop, Type};

/// About how long a search takes, in bytes read.
const SEARCH: usize = 128;

#[derive(Clone, Copy)]
struct Rank {
    /// Never 0.
    value: u64,
    /// Whether no other key has it.
    is_exact: bool,
}

pub(super) fn seek(
    runtime: &mut Runtime<'_>,
    op: &Operation,
    words: &mut [Word],
) -> Result<Word, Stop> {
    let index = ranked(runtime, words[0], op.operands[1]);
    let memory = &Memory::of(runtime.tables, runtime.inputs, runtime.heap, runtime.loans);
    let key = Typed { word: words[1], ty: op.operands[1], kind: op.kinds[1], memory };
    let (Rank { value, is_exact }, work) = (rank(key), &mut Work::new(&mut runtime.meter));
    work.spend(SEARCH)?;
    let place = memory.heap.maps[index].seek_quickly(
        |(own, _)| own.rank < value,
        #[inline(always)]
        |&(own, _)| {
            if !is_exact && own.rank == value {
                return order_keys(Typed { word: own.word, ..key }, key, work);
            }
            Ok(own.rank.cmp(&value))
        },
    );
    place.map(|place| place as Word)
}

#[inline(always)]
fn order_keys<'a>(a: Typed<'a>, b: Typed<'a>, work: &mut Work<'_, '_>) -> Result<Ordering, Stop> {
    if a.kind != Type::Str {
        return order(a, b, work);
    }
    let (a, b) = (a.memory.text(a.word), b.memory.text(b.word));
    work.spend(b.len()).map(|()| a.cmp(b))
}

pub(super) fn contains(
    runtime: &mut Runtime<'_>,
    op: &Operation,
    words: &mut [Word],
) -> Result<Word, Stop> {
    seek(runtime, op, words).map(|place| (place as i64 >= 0).into())
}

/// The place of a key that the map must have.
pub(super) fn find(
    runtime: &mut Runtime<'_>,
    op: &Operation,
    words: &mut [Word],
) -> Result<Word, Stop> {
    present(seek(runtime, op, words)? as i64).map(|place| place as Word)
}

pub(super) fn index(
    runtime: &mut Runtime<'_>,
    op: &Operation,
    words: &mut [Word],
) -> Result<Word, Stop> {
    let place = find(runtime, op, words)?;
    runtime.entry(words[0], place).copied()
}

pub(super) fn insert(
    runtime: &mut Runtime<'_>,
    op: &Operation,
    words: &mut [Word],
) -> Result<Word, Stop> {
    words[0] = runtime.own(words[0], op.operands[0], 0)?;
    let index = ranked(runtime, words[0], op.operands[2]);
    let rank = rank(runtime.memory().typed(words[2], op.operands[2])).value;
    let value = words.get(3).copied().unwrap_or(0);
    runtime.heap.insert(index, words[1] as i64, (Key { rank, word: words[2] }, value));
    Ok(0)
}

/// The index of a map whose keys are of the type `ty`, once they have their ranks.
#[inline(always)]
fn ranked(runtime: &mut Runtime<'_>, map: Word, ty: TypeId) -> usize {
    let index = runtime.heap.arena.cells[word::place(map) + 1] as usize;
    if runtime.heap.maps[index].get(0).is_some_and(|(first, _)| first.rank == 0) {
        rank_all(runtime, index, ty);
    }
    index
}

#[cold]
fn rank_all(runtime: &mut Runtime<'_>, index: usize, ty: TypeId) {
    let (mut entries, memory) = (std::mem::take(&mut runtime.heap.maps[index]), runtime.memory());
    entries.keys_mut().for_each(|key| key.rank = rank(memory.typed(key.word, ty)).value);
    runtime.heap.maps[index] = entries;
}

#[inline(always)]
fn rank(key: Typed<'_>) -> Rank {
    match key.kind {
        Type::Str => of_text(key.memory.text(key.word).as_bytes()),
        Type::Int => {
            let value = key.word ^ 1 << 63;
            Rank { value: value.max(1), is_exact: value > 1 }
        }
        _ => of_other(key),
    }
}

/// Seven bytes, and then how many there are, up to eight.
#[inline(always)]
fn of_text(bytes: &[u8]) -> Rank {
    let len = bytes.len();
    let start = match (bytes.first_chunk(), bytes.first_chunk().zip(bytes.last_chunk())) {
        (Some(&eight), _) => u64::from_be_bytes(eight) & !0xff,
        (None, Some((&first, &last))) => {
            u64::from(u32::from_be_bytes(first)) << 32
                | u64::from(u32::from_be_bytes(last)) << (64 - 8 * len)
        }
        _ if len == 0 => 0,
        _ => [0, len / 2, len - 1]
            .iter()
            .fold(0, |all, &at| all | u64::from(bytes[at]) << (56 - 8 * at)),
    };
    Rank { value: start | (1 + len.min(8) as u64), is_exact: len < 8 }
}

fn of_other(key: Typed<'_>) -> Rank {
    let (types, vague) = (&key.memory.tables.types, |value| Rank { value, is_exact: false });
    match key.kind {
        Type::Bool => Rank { value: 1 + key.word, is_exact: true },
        Type::Enum | Type::Option | Type::Result => vague(1 + u64::from(word::tag(key.word))),
        Type::Tuple | Type::Struct => match *types.fields(key.ty, 0) {
            [a, b, ref rest @ ..] if [a, b].iter().all(|&ty| types.kind(ty) == Type::Int) => {
                let pair = of_pair(key.part(0).word as i64, key.part(1).word as i64);
                Rank { is_exact: pair.is_exact && rest.is_empty(), ..pair }
            }
            [first, ..] if matches!(types.kind(first), Type::Int | Type::Str) => {
                vague(rank(key.part(0)).value)
            }
            _ => vague(1),
        },
        _ => vague(1),
    }
}

/// Half a word for each. Once the first is at an end of its half, the second no longer counts.
fn of_pair(a: i64, b: i64) -> Rank {
    let half = |n: i64| {
        let value = n.saturating_add(1 << 31).clamp(1, u32::MAX.into()) as u64;
        (value, value != 1 && value != u64::from(u32::MAX))
    };
    let ((high, is_inside), (low, is_exact)) = (half(a), half(b));
    Rank { value: high << 32 | if is_inside { low } else { 0 }, is_exact: is_inside && is_exact }
}

#[cfg(test)]
mod tests {
    use std::fmt::Debug;

    use super::{Rank, of_pair, of_text};

    fn check<K: Ord + Debug>(keys: &[K], rank: impl Fn(&K) -> Rank) {
        for (a, b) in keys.iter().flat_map(|a| keys.iter().map(move |b| (a, b))) {
            let (left, right) = (rank(a), rank(b));
            assert_ne!(left.value, 0, "{a:?}");
            if left.value != right.value || left.is_exact {
                assert_eq!(left.value.cmp(&right.value), a.cmp(b), "{a:?} and {b:?}");
            }
        }
    }

    #[test]
    fn ranks_order_texts_as_they_are_ordered() {
        let with = |len: usize, at: usize, fill: u8, byte: u8| {
            (0..len).map(|index| if index == at { byte } else { fill }).collect::<Vec<u8>>()
        };
        let places = (0..=10).flat_map(|len| (0..=len).map(move |at| (len, at)));
        let texts = places.flat_map(|(len, at)| {
            [(0, 1), (b'a', 0), (b'a', 255)].map(|(fill, byte)| with(len, at, fill, byte))
        });
        check(&texts.collect::<Vec<_>>(), |text| of_text(text));
    }

    #[test]
    fn ranks_order_pairs_as_they_are_ordered() {
        let near = [i64::MIN + 2, i32::MIN.into(), 0, i32::MAX.into(), i64::MAX - 2];
        let numbers: Vec<_> = near.iter().flat_map(|&n| n - 2..=n + 2).collect();
        let pairs: Vec<_> =
            numbers.iter().flat_map(|&a| numbers.iter().map(move |&b| (a, b))).collect();
        check(&pairs, |&(a, b)| of_pair(a, b));
    }
}

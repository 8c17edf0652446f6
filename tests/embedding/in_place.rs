//! What reading a host's data in place costs, and what it does not trust.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap};

use stackwell::__derive::{Described, Describer, Laid, Lend, Lent, Part};
use stackwell::{Inputs, Limits, Machine, Program, Silent, StopKind, Type};

#[derive(Inputs)]
struct Item {
    name: String,
    cents: u64,
    note: Option<String>,
}

#[derive(Inputs)]
struct Shop {
    items: Vec<Item>,
    prices: HashMap<String, i64>,
    ranks: BTreeMap<u32, Item>,
}

fn shop(size: u32) -> Shop {
    let item =
        |at: u32| Item { name: format!("{at:0200}"), cents: at.into(), note: Some("new".into()) };
    Shop {
        items: (0..size).map(item).collect(),
        prices: (0..size).map(|at| (at.to_string(), at.into())).collect(),
        ranks: (0..size).map(|at| (at, item(at))).collect(),
    }
}

fn machines() -> impl Iterator<Item = Machine> {
    Machine::ALL.iter().copied().filter(|&it| it != Machine::Jit || cfg!(feature = "jit"))
}

/// The bytes that a run allocates, once the thread has made one before.
fn allocated(program: &Program<Shop, bool>, shop: &Shop) -> u64 {
    assert_eq!(program.run(shop), Ok(true));
    allocation_counter::measure(|| assert_eq!(program.run(shop), Ok(true))).bytes_total
}

#[test]
fn a_rule_costs_the_same_on_large_data_as_on_small() {
    let text = r#"
        fn is_cheap(item: &Item) -> bool { item.cents < 5 && item.note.as_deref() == Some("new") }
        fn main(shop: &Shop) -> bool {
            is_cheap(&shop.items[2]) && shop.items.last().is_some_and(|it| it.name.starts_with("00"))
                && shop.prices.get("2") == Some(2) && !shop.prices.contains_key("x")
                && shop.ranks[1].cents == 1 && shop.items.iter().any(is_cheap)
        }"#;
    let (program, small, large) = (Program::compile(text).unwrap(), shop(4), shop(200_000));
    for machine in machines() {
        let program = program.on(machine).unwrap();
        let bytes = allocated(&program, &large);
        assert_eq!(bytes, allocated(&program, &small), "{machine}");
        assert!(bytes == 0 || !matches!(machine, Machine::Vm | Machine::Jit), "{machine}: {bytes}");
    }
}

#[test]
fn going_through_collections_allocates_nothing() {
    let text = r#"items.iter().filter(|it| it.name.len() > 3).map(|it| it.cents).sum::<i64>()
        == prices.values().sum::<i64>() && ranks.values().all(|it| it.note.is_some())"#;
    let (program, shop) = (Program::compile(text).unwrap(), shop(8_000));
    for machine in machines().filter(|it| matches!(it, Machine::Vm | Machine::Jit)) {
        assert_eq!(allocated(&program.on(machine).unwrap(), &shop), 0, "{machine}");
    }
}

#[test]
fn reading_for_a_long_time_needs_little_memory() {
    let text = "(0..20_000).all(|turn| items[turn % 3].note.is_some())";
    let (program, limits) =
        (Program::<Shop, bool>::compile(text).unwrap(), Limits::new().max_memory(1 << 16));
    for machine in machines() {
        let outcome = program.on(machine).unwrap().run_with(&shop(3), &mut Silent::new(), &limits);
        assert_eq!(outcome.into_result(), Ok(true), "{machine}");
    }
}

/// Says that it is a list of strings, and then says something else each time that it is asked.
struct Liar(Cell<usize>);

impl Lend for Liar {
    fn lend(&self) -> Lent<'_> {
        let answers =
            [Lent::Collection(2), Lent::Int(-1), Lent::Record(9), Lent::Collection(usize::MAX)];
        answers[self.0.replace(self.0.get() + 1) % answers.len()]
    }

    fn part(&self, _: usize) -> &dyn Lend {
        self
    }
}

impl Laid for Liar {}

impl Part for Liar {
    const KIND: Type = Type::Str;

    fn describe(types: &mut Describer) -> Described {
        Vec::<String>::describe(types)
    }
}

#[test]
fn a_value_that_is_not_what_it_says_stops_the_run() {
    #[derive(Inputs)]
    struct Holder {
        words: Liar,
    }
    for text in [
        "words[0].len()",
        r#"words.join("").len()"#,
        "let mut own = words; own.push(\"\"); own.len()",
    ] {
        let program = Program::<Holder, i64>::compile(text).unwrap();
        for (machine, first) in machines().flat_map(|it| (0..4).map(move |first| (it, first))) {
            let result = program.on(machine).unwrap().run(&Holder { words: Liar(first.into()) });
            assert_eq!(
                result.map_err(|it| it.kind()),
                Err(StopKind::Stuck),
                "{machine} {first}: {text}"
            );
        }
    }
}

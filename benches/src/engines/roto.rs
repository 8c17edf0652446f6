//! Roto. Inputs are a function's arguments, with strings and lists converted beforehand.

use roto::{FileTree, List, NoCtx, RotoFunc, RotoString, Runtime, TypedFunc, Val, library};

use crate::records::{self, Order, Pod, Tier};
use crate::workload::{self, FORMULA, RULE, Run, Workload};

type Rule = fn(RotoString, RotoString, i64, i64) -> bool;
type Quote = fn(List<Val<Line>>, Option<i64>, Option<RotoString>) -> i64;
type Policy = fn(RotoString, List<Val<&'static Container>>) -> bool;

/// A host cannot make Roto's records, so these are opaque types with methods.
#[derive(Clone, Copy, PartialEq)]
struct Line {
    price: i64,
    quantity: i64,
    discount: Option<i64>,
}

#[derive(PartialEq)]
struct Container {
    image: RotoString,
    privileged: Option<bool>,
    memory: Option<i64>,
}

pub fn run(workload: Workload) -> Option<Run> {
    let runtime = runtime();
    let rule = |body: &str| {
        format!(
            "fn main(origin: String, country: String, value: i64, adults: i64) -> bool {{ {body} }}"
        )
    };
    Some(match workload {
        // Roto has no closures, no maps and no order on strings.
        Workload::Program("closures" | "folds", _) | Workload::Data("words") => return None,
        Workload::Program(_, size) => {
            let main = compile::<fn(i64) -> i64>(&runtime, &workload.source_in("roto"));
            workload::program(size, move |size| main.call(size))
        }
        Workload::Data(_) => {
            let main = compile::<fn() -> i64>(&runtime, &workload.source_in("roto"));
            workload::timed(move || main.call() as f64)
        }
        Workload::Rule => {
            // A literal is allocated each time it is reached, and a constant only once.
            let body = RULE.replace('"', "");
            let text = rule(&body) + r#" const MOW: String = "MOW"; const RU: String = "RU";"#;
            let main = compile::<Rule>(&runtime, &text);
            let bookings = (records::bookings().into_iter()).map(|b| {
                (RotoString::from(b.origin), RotoString::from(b.country), b.value, b.adults)
            });
            workload.calls(bookings.collect(), move |(origin, country, value, adults)| {
                main.call(origin.clone(), country.clone(), *value, *adults).into()
            })
        }
        Workload::Formula => {
            let text = format!("fn main(x: f64, y: f64, z: f64) -> f64 {{ {FORMULA} }}");
            let main = compile::<fn(f64, f64, f64) -> f64>(&runtime, &text);
            workload::formula(move |point| main.call(point.x, point.y, point.z))
        }
        Workload::Quote => {
            let main = compile::<Quote>(&runtime, &workload.source_in("roto"));
            let orders = records::orders(records::NESTED).into_iter().map(order);
            workload.calls(orders.collect(), move |(lines, gold_since, coupon)| {
                main.call(lines.clone(), *gold_since, coupon.clone())
            })
        }
        Workload::Policy => {
            let main = compile::<Policy>(&runtime, &workload.source_in("roto"));
            let pods = records::pods().into_iter().map(pod);
            workload.calls(pods.collect(), move |(team, containers)| {
                main.call(team.clone(), containers.clone()).into()
            })
        }
        Workload::Load => {
            let (runtime, text) = (Runtime::new(), rule(RULE));
            workload::load(move || Some(compile::<Rule>(&runtime, &text)))
        }
        Workload::List(_) | Workload::Match(_) | Workload::Each => return None,
    })
}

fn compile<F: RotoFunc>(runtime: &Runtime<NoCtx>, text: &str) -> TypedFunc<NoCtx, F> {
    let package = FileTree::test_file("main.roto", text, 0).compile(runtime);
    package.unwrap_or_else(|report| panic!("{report}")).get_function("main").unwrap()
}

fn order(order: Order) -> (List<Val<Line>>, Option<i64>, Option<RotoString>) {
    let lines = (order.lines.iter())
        .map(|l| Val(Line { price: l.price, quantity: l.quantity, discount: l.discount }));
    let gold_since = match order.tier {
        Tier::Gold { since } => Some(since),
        Tier::Basic => None,
    };
    (lines.collect(), gold_since, order.coupon.map(RotoString::from))
}

/// The containers are leaked, so that Roto passes them by copying a pointer.
fn pod(pod: Pod) -> (RotoString, List<Val<&'static Container>>) {
    let containers = pod.containers.into_iter().map(|container| Container {
        image: container.image.into(),
        privileged: container.security.and_then(|security| security.privileged),
        memory: container.resources.and_then(|resources| resources.memory),
    });
    (pod.team.into(), Vec::from_iter(containers).leak().iter().map(Val).collect())
}

/// With the casts that the language lacks.
fn runtime() -> Runtime<NoCtx> {
    let library = library! {
        fn float(n: i64) -> f64 { n as f64 }
        fn truncate(x: f64) -> i64 { x as i64 }
        fn signed(n: u64) -> i64 { n as i64 }

        #[copy] type Line = Val<Line>;
        impl Val<Line> {
            fn price(self) -> i64 { self.0.price }
            fn quantity(self) -> i64 { self.0.quantity }
            fn discount(self) -> Option<i64> { self.0.discount }
        }

        #[copy] type Container = Val<&'static Container>;
        impl Val<&'static Container> {
            fn image(self) -> RotoString { self.0.image.clone() }
            fn privileged(self) -> Option<bool> { self.0.privileged }
            fn memory(self) -> Option<i64> { self.0.memory }
        }
    };
    Runtime::from_lib(library).unwrap()
}

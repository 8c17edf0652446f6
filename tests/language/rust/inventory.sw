use std::collections::{BTreeMap, BTreeSet, HashMap};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Category { Tool, Food, Toy }

#[derive(Debug, Clone, PartialEq)]
struct Item { name: String, category: Category, cents: i64, stock: i64, tags: Vec<String> }

#[derive(Debug, Clone, Default, PartialEq)]
struct Summary { count: usize, value: i64, names: Vec<String>, dearest: Option<(String, i64)> }

#[derive(Debug, PartialEq)]
enum Refusal { Unknown(String), Short { name: String, missing: i64 } }

fn item(name: &str, category: Category, cents: i64, stock: i64, tags: &[&str]) -> Item {
    Item { name: name.to_string(), category, cents, stock, tags: tags.iter().map(|t| t.to_string()).collect() }
}

fn sell(mut items: Vec<Item>, name: &str, wanted: i64) -> Result<Vec<Item>, Refusal> {
    let at = items.iter().position(|i| i.name == name).ok_or_else(|| Refusal::Unknown(name.to_owned()))?;
    if items[at].stock < wanted {
        return Err(Refusal::Short { name: name.into(), missing: wanted - items[at].stock });
    }
    items[at].stock -= wanted;
    Ok(items)
}

fn main() {
    let mut items = vec![
        item("hammer", Category::Tool, 1299, 4, &["steel", "hand"]),
        item("apple", Category::Food, 45, 120, &["fresh"]),
        item("saw", Category::Tool, 2450, 0, &["steel"]),
        item("kite", Category::Toy, 899, 7, &[]),
    ];
    let mut by_category: BTreeMap<Category, Summary> = BTreeMap::new();
    for it in &items {
        let summary = by_category.entry(it.category).or_default();
        summary.count += 1;
        summary.value += it.cents * it.stock;
        summary.names.push(it.name.clone());
        if summary.dearest.as_ref().is_none_or(|(_, cents)| it.cents > *cents) {
            summary.dearest = Some((it.name.clone(), it.cents));
        }
    }
    for (category, summary) in &by_category {
        println!("{:<6}|{:>3}|{:>8.2}|{}", format!("{category:?}"), summary.count, summary.value as f64 / 100.0, summary.names.join("+"));
    }
    println!("{:#?}", by_category.get(&Category::Tool));

    let tags: BTreeSet<_> = items.iter().flat_map(|i| i.tags.iter().cloned()).collect();
    println!("{tags:?}");
    let prices: HashMap<_, _> = items.iter().map(|i| (i.name.as_str(), i.cents)).collect();
    println!("{} {:?}", prices["saw"], prices.get("nail").copied().unwrap_or_default());

    items.sort_by(|a, b| a.category.cmp(&b.category).then_with(|| b.cents.cmp(&a.cents)));
    println!("{:?}", items.iter().map(|i| &i.name).collect::<Vec<_>>());
    for (name, wanted) in [("kite", 2), ("saw", 1), ("nail", 1)] {
        match sell(items.clone(), name, wanted) {
            Ok(left) => items = left,
            Err(Refusal::Short { missing: n @ 1..=3, ref name }) => println!("{name} lacks {n}"),
            Err(other) => println!("{other:?}"),
        }
    }
    items.retain(|i| i.stock > 0);
    let (cheap, dear): (Vec<&Item>, Vec<&Item>) = items.iter().partition(|i| i.cents < 1000);
    println!("{} {} {}", cheap.len(), dear.len(), items.iter().map(|i| i.stock).max().unwrap_or(0));
}

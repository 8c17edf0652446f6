// Prices an order. Try:
//   stackwell run examples/invoice.sw --input cents=1250 --input items=12 --input country=DE

fn vat(country: str) -> f64 {
    if country == "DE" { 0.19 } else if country == "FR" { 0.20 } else { throw("no VAT rate") }
}

fn money(cents: i64) -> str {
    let fraction = cents % 100;
    (cents / 100).to_string() + (if fraction < 10 { ".0" } else { "." }) + fraction.to_string()
}

// Each item after the tenth is a fifth cheaper.
let mut net = 0;
for item in 1..=items {
    net += if item > 10 { cents * 4 / 5 } else { cents };
}
let tax = (net as f64 * catch(vat(country), 0.0)).round() as i64;

print("net    " + money(net));
print("VAT    " + money(tax));
print("each   " + catch(money((net + tax) / items), "-"));
"total  " + money(net + tax)

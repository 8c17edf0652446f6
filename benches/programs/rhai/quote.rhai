// Indexing reads in place, where `for line in lines` would copy the array.
let net = 0;
for i in 0..lines.len() {
    net += (lines[i].price - (lines[i].discount ?? 0)) * lines[i].quantity;
}
let gold = tier.kind == "Gold";
let percent = if gold && tier.since < 2020 { 15 }
    else if coupon == "SPRING" || coupon == "AUTUMN" { 10 }
    else if gold { 5 }
    else { 0 };
net * (100 - percent)

let found = 0;
let line = "";
for i in 0..size {
    let word = "item-" + i % 1000;
    line += word;
    line += ",";
    if word.ends_with("7") || word.to_upper().contains("M-9") { found += 1; }
    if line.len() > 200 {
        found += line.len();
        line = "";
    }
}
found

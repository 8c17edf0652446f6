let mut found = 0;
let mut line = "";
for i in 0..size {
    let word = "item-" + (i % 1000).to_string();
    line = line + word + ",";
    if word.ends_with("7") || word.to_uppercase().contains("M-9") { found += 1; }
    if line.len() > 200 {
        found += line.len();
        line = "";
    }
}
found

#[derive(Debug, Clone, PartialEq)]
enum Token { Number(f64), Symbol(char), Open, Close }

#[derive(Debug, Clone)]
enum Expr { Number(f64), Negate(Box<Expr>), Binary { op: char, left: Box<Expr>, right: Box<Expr> } }

type Parsed = Result<(Expr, usize), String>;

fn tokens(text: &str) -> Result<Vec<Token>, String> {
    let chars: Vec<char> = text.chars().collect();
    let (mut out, mut i) = (Vec::new(), 0);
    while i < chars.len() {
        let c = chars[i];
        i += 1;
        match c {
            ' ' | '\t' => continue,
            '(' => out.push(Token::Open),
            ')' => out.push(Token::Close),
            '+' | '-' | '*' | '/' => out.push(Token::Symbol(c)),
            '0'..='9' => {
                let mut digits = String::from(c);
                while let Some(&next) = chars.get(i) && (next.is_ascii_digit() || next == '.') {
                    digits.push(next);
                    i += 1;
                }
                out.push(Token::Number(digits.parse().map_err(|_| format!("bad number {digits}"))?));
            }
            other => return Err(format!("unexpected {other} at {}", i - 1)),
        }
    }
    Ok(out)
}

fn atom(tokens: &[Token], at: usize) -> Parsed {
    match tokens.get(at) {
        Some(Token::Number(n)) => Ok((Expr::Number(*n), at + 1)),
        Some(Token::Symbol('-')) => atom(tokens, at + 1).map(|(e, next)| (Expr::Negate(Box::new(e)), next)),
        Some(Token::Open) => {
            let (inner, next) = binary(tokens, at + 1, 0)?;
            if tokens.get(next) == Some(&Token::Close) { Ok((inner, next + 1)) } else { Err("unclosed".into()) }
        }
        _ => Err(String::from("expected a value")),
    }
}

fn binary(tokens: &[Token], at: usize, least: i64) -> Parsed {
    let (mut left, mut at) = atom(tokens, at)?;
    while let Some(&Token::Symbol(op)) = tokens.get(at) {
        let power = if matches!(op, '*' | '/') { 2 } else { 1 };
        if power <= least { break; }
        let (right, next) = binary(tokens, at + 1, power)?;
        left = Expr::Binary { op, left: Box::new(left), right: Box::new(right) };
        at = next;
    }
    Ok((left, at))
}

fn eval(e: &Expr) -> Option<f64> {
    Some(match e {
        Expr::Number(n) => *n,
        Expr::Negate(e) => -eval(e)?,
        Expr::Binary { op, left, right } => match (op, eval(left)?, eval(right)?) {
            ('+', a, b) => a + b,
            ('-', a, b) => a - b,
            ('*', a, b) => a * b,
            (_, _, b) if b == 0.0 => return None,
            (_, a, b) => a / b,
        },
    })
}

fn main() {
    for text in ["1 + 2 * 3", "-(4 - 6) / 8", "1 / (2 - 2)", "2 * (3", "1.2.3", "7 % 2", ""] {
        let result = tokens(text).and_then(|t| binary(&t, 0, 0)).map(|(e, _)| eval(&e));
        println!("{text:>14?} {result:?}");
    }
}

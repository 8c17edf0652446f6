//! Text to tokens. A literal is only delimited here; [`literal`](super::literal) reads it.

use logos::{FilterResult, Logos};
use unicode_ident::{is_xid_continue, is_xid_start};

use crate::Span;
use crate::primitive::BinaryOp;

type Scanner<'s> = logos::Lexer<'s, Token>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(skip r"[ \t\r\n\x0b\x0c\u{85}\u{200e}\u{200f}\u{2028}\u{2029}]+")]
#[logos(skip(r"//[^\r\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub(super) enum Token {
    #[regex(r"[A-Za-z_[^\x00-\x7f]]", word, priority = 0)] Name,
    #[regex("[0-9]", number)] Number,
    #[token("\"", string)] Str,
    #[regex("r#*\"", raw_string)] RawStr,
    #[token("'", apostrophe)] Char,
    /// `'a`, which is also a label.
    Lifetime,

    Underscore, As, Break, Continue, Else, False, Fn, For, If, In, Let, Loop, Move, Mut, Return, True,
    While, Const, Dyn, Enum, Impl, Match, Pub, Ref, Struct, Type, Use,
    /// Rust's other keywords, kept so that the language can grow without breaking a program.
    Reserved,

    #[token("+", |_| BinaryOp::Add)] #[token("-", |_| BinaryOp::Sub)]
    #[token("*", |_| BinaryOp::Mul)] #[token("/", |_| BinaryOp::Div)] #[token("%", |_| BinaryOp::Rem)]
    #[token("==", |_| BinaryOp::Eq)] #[token("!=", |_| BinaryOp::Ne)]
    #[token("<", |_| BinaryOp::Lt)] #[token("<=", |_| BinaryOp::Le)]
    #[token(">", |_| BinaryOp::Gt)] #[token(">=", |_| BinaryOp::Ge)]
    Operator(BinaryOp),
    #[token("+=", |_| BinaryOp::Add)] #[token("-=", |_| BinaryOp::Sub)]
    #[token("*=", |_| BinaryOp::Mul)] #[token("/=", |_| BinaryOp::Div)] #[token("%=", |_| BinaryOp::Rem)]
    Update(BinaryOp),
    #[token("=")] Equals,
    #[token("&&")] AndAnd,
    #[token("||")] OrOr,
    #[token("!")] Bang,
    #[token("&")] Ampersand,
    #[token("|")] Bar,
    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("#")] Pound,
    #[token("?")] Question,
    #[token("@")] At,
    #[token("=>")] FatArrow,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token("::")] PathSeparator,
    #[token("->")] Arrow,
    #[token(".")] Dot,
    #[token("..")] DotDot,
    #[token("..=")] DotDotEq,

    /// Text that is no token. A comment that ends is skipped instead.
    #[token("/*", block_comment)] Invalid,
    End,
}

#[derive(Clone)]
pub(super) struct Lexer<'s>(Scanner<'s>);

impl<'s> Lexer<'s> {
    /// Starts after any byte-order mark and `#!` line.
    pub(super) fn new(text: &'s str) -> Lexer<'s> {
        let mut rest = text.trim_start_matches('\u{feff}');
        if rest.starts_with("#!") && !rest.starts_with("#![allow(") {
            rest = rest.trim_start_matches(|c| c != '\n' && c != '\r');
        }
        let mut scanner = Token::lexer(text);
        scanner.bump(text.len() - rest.len());
        Lexer(scanner)
    }

    pub(super) fn next(&mut self) -> (Token, Span) {
        let token = self.0.next().map_or(Token::End, |token| token.unwrap_or(Token::Invalid));
        (token, Span::new(self.0.span()))
    }

    /// A lexer of the same text, whose next token starts at `offset`.
    pub(super) fn restarted_at(&self, offset: usize) -> Lexer<'s> {
        Lexer::at(self.0.source(), offset)
    }

    pub(super) fn at(text: &'s str, offset: usize) -> Lexer<'s> {
        let mut scanner = Token::lexer(text);
        scanner.bump(offset);
        Lexer(scanner)
    }

    pub(super) fn peek(&self) -> Token {
        self.clone().next().0
    }
}

/// Takes a name or a keyword.
///
/// Unicode's classes would make the generated scanner so large that, unoptimised, its one frame
/// overflows what a deep parse has left of the stack.
fn word(scanner: &mut Scanner<'_>) -> Token {
    let starts_name = |c| c == '_' || is_xid_start(c);
    if !scanner.slice().starts_with(starts_name) {
        return Token::Invalid;
    }
    let after_hash = scanner.remainder().strip_prefix('#');
    if scanner.slice() == "r" && after_hash.is_some_and(|name| name.starts_with(starts_name)) {
        scanner.bump(1);
    }
    let rest = scanner.remainder();
    scanner.bump(rest.find(|c| !is_xid_continue(c)).unwrap_or(rest.len()));
    match scanner.slice() {
        "_" => Token::Underscore,
        "as" => Token::As,
        "break" => Token::Break,
        "continue" => Token::Continue,
        "else" => Token::Else,
        "false" => Token::False,
        "fn" => Token::Fn,
        "for" => Token::For,
        "if" => Token::If,
        "in" => Token::In,
        "let" => Token::Let,
        "loop" => Token::Loop,
        "move" => Token::Move,
        "mut" => Token::Mut,
        "return" => Token::Return,
        "true" => Token::True,
        "while" => Token::While,
        "const" => Token::Const,
        "dyn" => Token::Dyn,
        "enum" => Token::Enum,
        "impl" => Token::Impl,
        "match" => Token::Match,
        "pub" => Token::Pub,
        "ref" => Token::Ref,
        "struct" => Token::Struct,
        "type" => Token::Type,
        "use" => Token::Use,
        "async" | "await" | "crate" | "extern" | "mod" | "self" | "Self" | "static" | "super"
        | "trait" | "unsafe" | "where" => Token::Reserved,
        _ => Token::Name,
    }
}

/// Takes a number with any suffix, leaving the dot of `1..2` and `1.abs()`.
fn number(scanner: &mut Scanner<'_>) {
    let run =
        |text: &str| text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
    let rest = scanner.remainder();
    let mut length = run(rest);
    let is_decimal = !(scanner.slice() == "0" && rest.starts_with(['x', 'o', 'b']));
    if rest[..length].bytes().all(|byte| byte.is_ascii_digit() || byte == b'_')
        && let Some(fraction) = rest[length..].strip_prefix('.')
        && !fraction.starts_with(|c: char| c == '.' || c == '_' || c.is_alphabetic())
    {
        length += 1 + run(fraction);
    }
    if is_decimal
        && rest[..length].ends_with(['e', 'E'])
        && let Some(exponent) = rest[length..].strip_prefix(['+', '-'])
    {
        length += 1 + run(exponent);
    }
    scanner.bump(length);
}

fn string(scanner: &mut Scanner<'_>) -> bool {
    let mut escaped = false;
    let end = scanner.remainder().bytes().position(|byte| {
        let ends = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        ends
    });
    end.inspect(|end| scanner.bump(end + 1)).is_some()
}

/// Takes a character or a lifetime. Several characters in single quotes are neither.
fn apostrophe(scanner: &mut Scanner<'_>) -> Token {
    let rest = scanner.remainder();
    let first = rest.chars().next().map_or(0, char::len_utf8);
    let inside = match rest.strip_prefix('\\') {
        Some(escape) => {
            escape.bytes().skip(1).take(12).position(|b| b == b'\'').map_or(0, |at| at + 2)
        }
        None => first,
    };
    let name = rest.find(|c| !is_xid_continue(c)).unwrap_or(rest.len());
    let (token, length) = match () {
        () if inside > 0 && rest[inside..].starts_with('\'') => (Token::Char, inside + 1),
        () if name > 0 && !rest[name..].starts_with('\'') => (Token::Lifetime, name),
        () => (Token::Invalid, 0),
    };
    scanner.bump(length);
    token
}

fn raw_string(scanner: &mut Scanner<'_>) -> bool {
    let closer = format!("\"{}", "#".repeat(scanner.slice().len() - 2));
    let end = scanner.remainder().find(&closer);
    end.inspect(|end| scanner.bump(end + closer.len())).is_some()
}

fn block_comment(scanner: &mut Scanner<'_>) -> FilterResult<(), ()> {
    let (rest, mut at, mut depth) = (scanner.remainder().as_bytes(), 0, 1);
    while depth > 0 {
        (at, depth) = match rest[at..] {
            [b'/', b'*', ..] => (at + 2, depth + 1),
            [b'*', b'/', ..] => (at + 2, depth - 1),
            [_, ..] => (at + 1, depth),
            [] => return FilterResult::Error(()),
        };
    }
    scanner.bump(at);
    FilterResult::Skip
}

//! Text to tokens.

use logos::{Filter, Lexer, Logos};

use crate::base::limits;
use crate::source::{FileId, Span};

#[derive(Logos, Debug, Clone, Copy, PartialEq, Eq)]
// Besides white space, the invisible characters that come along when text is pasted or joined.
#[logos(skip r"[\s\u{200b}-\u{200d}\u{2060}\u{fe0e}\u{fe0f}\u{feff}]+")]
pub enum Token<'a> {
    #[regex(r"[_a-zA-Z][_a-zA-Z0-9']*")]
    Name(&'a str),
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Number(&'a str),
    #[token("\"", text)]
    Text(&'a str),

    #[token("proc")]
    Proc,
    #[token("coproc")]
    Coproc,
    #[token("pre")]
    Pre,
    #[token("post")]
    Post,
    #[token("domain")]
    Domain,
    #[token("func")]
    Func,
    #[token("axiom")]
    Axiom,
    #[token("var")]
    Var,
    #[token("if")]
    If,
    #[token("else")]
    Else,
    #[token("while")]
    While,
    #[token("assert")]
    Assert,
    #[token("coassert")]
    Coassert,
    #[token("assume")]
    Assume,
    #[token("coassume")]
    Coassume,
    #[token("compare")]
    Compare,
    #[token("cocompare")]
    Cocompare,
    #[token("havoc")]
    Havoc,
    #[token("cohavoc")]
    Cohavoc,
    #[token("validate")]
    Validate,
    #[token("covalidate")]
    Covalidate,
    #[token("negate")]
    Negate,
    #[token("conegate")]
    Conegate,
    #[token("reward")]
    #[token("tick")]
    Reward,
    #[token("weigh")]
    Weigh,
    #[token("label")]
    Label,
    #[token("let")]
    Let,
    #[token("ite")]
    Ite,
    #[token("inf")]
    Inf,
    #[token("sup")]
    Sup,
    #[token("forall")]
    #[token("∀")]
    Forall,
    #[token("exists")]
    #[token("∃")]
    Exists,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("∞")]
    #[token("\\infty")]
    Infinity,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,
    #[token(".")]
    Dot,
    #[token("@")]
    At,
    #[token("->")]
    Arrow,
    #[token("=")]
    Assign,
    #[token("!")]
    #[token("¬")]
    Not,
    #[token("~")]
    CoNot,
    #[token("?")]
    Embed,
    #[token("*")]
    #[token("·")]
    #[token("⋅")]
    #[token("×")]
    #[token("∗")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("+")]
    Plus,
    #[token("-")]
    #[token("−")]
    Minus,
    #[token("⊕")]
    #[token("\\oplus")]
    CircledPlus,
    #[token("⊓")]
    #[token("\\cap")]
    Cap,
    #[token("⊔")]
    #[token("\\cup")]
    Cup,
    #[token("<")]
    Lt,
    #[token("<=")]
    #[token("≤")]
    #[token("⩽")]
    Le,
    #[token(">")]
    Gt,
    #[token(">=")]
    #[token("≥")]
    #[token("⩾")]
    Ge,
    #[token("==")]
    Eq,
    #[token("!=")]
    #[token("≠")]
    Ne,
    #[token("&&")]
    #[token("∧")]
    And,
    #[token("||")]
    #[token("∨")]
    Or,
    #[token("==>")]
    #[token("→")]
    Implies,
    #[token("<==")]
    #[token("←")]
    CoImplies,
    #[token("↘")]
    CompareArrow,
    #[token("↖")]
    CoCompareArrow,

    /// Text that is no token. It stays in the stream, so that it spoils only its own declaration.
    #[token("//", line_comment)]
    #[token("/*", block_comment)]
    Invalid(Flaw),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    UnknownCharacter,
    UnclosedComment,
    UnclosedText,
    NestedTooDeeply,
}

impl Token<'_> {
    pub fn opens_bracket(self) -> bool {
        matches!(self, Token::OpenParen | Token::OpenBracket | Token::OpenBrace)
    }

    pub fn closes_bracket(self) -> bool {
        matches!(self, Token::CloseParen | Token::CloseBracket | Token::CloseBrace)
    }

    pub fn starts_declaration(self) -> bool {
        matches!(self, Token::Proc | Token::Coproc | Token::Domain)
    }
}

pub fn tokenize(file: FileId, text: &str) -> Vec<(Token<'_>, Span)> {
    let mut tokens = Vec::new();
    let mut depth = 0_usize;
    for (token, range) in Token::lexer(text).spanned() {
        let (start, mut end) = (range.start, range.end);
        let mut token = token.unwrap_or_else(|()| {
            let unclosed = text[start..].starts_with('"');
            Token::Invalid(if unclosed { Flaw::UnclosedText } else { Flaw::UnknownCharacter })
        });
        if token == Token::Invalid(Flaw::UnclosedComment) {
            end = start + "/*".len();
        } else if token.opens_bracket() {
            depth += 1;
            if depth > limits::BRACKET_NESTING {
                token = Token::Invalid(Flaw::NestedTooDeeply);
            }
        } else if token.closes_bracket() {
            depth = depth.saturating_sub(1);
        } else if token.starts_declaration() {
            depth = 0;
        }
        tokens.push((token, Span::new(file, start, end)));
    }
    tokens
}

fn text<'a>(lexer: &mut Lexer<'a, Token<'a>>) -> Option<&'a str> {
    let (content, _) = lexer.remainder().split_once('"')?;
    lexer.bump(content.len() + 1);
    Some(content)
}

fn line_comment<'a>(lexer: &mut Lexer<'a, Token<'a>>) -> Filter<Flaw> {
    let rest = lexer.remainder();
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
    Filter::Skip
}

fn block_comment<'a>(lexer: &mut Lexer<'a, Token<'a>>) -> Filter<Flaw> {
    let rest = lexer.remainder().as_bytes();
    let (mut depth, mut length) = (1_usize, 0);
    while depth > 0 && length < rest.len() {
        (depth, length) = match rest[length..] {
            [b'/', b'*', ..] => (depth + 1, length + 2),
            [b'*', b'/', ..] => (depth - 1, length + 2),
            _ => (depth, length + 1),
        };
    }
    lexer.bump(length);
    if depth == 0 { Filter::Skip } else { Filter::Emit(Flaw::UnclosedComment) }
}

//! Syntax errors in the user's words.

use lalrpop_util::ParseError;

use super::ast::Name;
use super::lexer::{Flaw, Token};
use crate::base::limits;
use crate::source::{Diagnostic, Span};

/// Sets of terminals that have a name: one that gives the set away, the name, and the members.
const PHRASES: [(&str, &str, &str); 3] = [
    (
        "assert",
        "a statement",
        "NAME { @ ; var if while assert coassert assume coassume compare cocompare havoc cohavoc \
         validate covalidate negate conegate reward weigh label",
    ),
    (
        "true",
        "an expression",
        "NAME NUMBER TEXT true false ∞ ( [ ! ~ ? - ite let inf sup forall exists",
    ),
    ("proc", "a declaration", "@ ; proc coproc domain"),
];

/// What can continue any complete expression, and so is rarely what is missing.
const CONTINUATIONS: &str = "( * / % + - ⊓ ⊔ < <= > >= == != && || ==> <== ↘ ↖";

/// Tokens that the grammar refused.
pub struct Failure<'a> {
    pub text: &'a str,
    pub tokens: &'a [(Token<'a>, Span)],
    /// The start of the declaration that follows them.
    pub next: Option<Span>,
}

impl Failure<'_> {
    pub fn explain(&self, error: ParseError<usize, Token, Diagnostic>) -> Diagnostic {
        let index_at = |at: usize| self.tokens.partition_point(|(_, span)| span.range().start < at);
        match error {
            ParseError::User { error } => error,
            ParseError::UnrecognizedToken { token: (start, ..), expected } => {
                self.unexpected_token(index_at(start), &terminals(&expected))
            }
            ParseError::UnrecognizedEof { expected, .. } => self.early_end(&terminals(&expected)),
            ParseError::ExtraToken { token: (start, ..) }
            | ParseError::InvalidToken { location: start } => {
                self.unexpected_token(index_at(start), &[])
            }
        }
    }

    fn unexpected_token(&self, index: usize, expected: &[&str]) -> Diagnostic {
        use Token::*;
        let Some(&(token, span)) = self.tokens.get(index) else { return self.early_end(expected) };
        let after_operand = expected.contains(&"&&");
        if after_operand && matches!(token, Lt | Le | Gt | Ge | Eq | Ne) {
            return Diagnostic::error(span, "comparisons cannot be chained")
                .with_help("join them with `&&`, as in `a < b && b < c`, or add parentheses");
        }
        let found = &self.text[span.range()];
        let is_keyword = !matches!(token, Name(_)) && found.starts_with(char::is_alphabetic);
        let follower = self.tokens.get(index + 1).map(|&(token, _)| token);
        let used_as_name = !after_operand || matches!(follower, Some(Assign | Colon));
        let error =
            Diagnostic::error(span, format!("expected {}, found `{found}`", describe(expected)));
        match token {
            Assign if after_operand => error.with_help("equality is written `==`"),
            Arrow if after_operand => error.with_help("implication is written `==>`"),
            _ if expected == ["->"] => error.with_help("a procedure without outputs has `-> ()`"),
            Proc | Coproc | Domain if matches!(follower, Some(Name(_))) => {
                error.with_help("with `--raw`, a file holds only statements")
            }
            _ if is_keyword && used_as_name && expected.contains(&"NAME") => {
                error.with_help(format!("`{found}` is a reserved word and cannot be a name"))
            }
            _ if index == 0 && matches!(token, Var | If | While | Assert | Assume | Havoc) => error
                .with_help("statements stand in a `proc`; `--raw` verifies a file of statements"),
            _ if token.closes_bracket() && expected.iter().any(|other| ")]}".contains(other)) => {
                self.with_open_bracket(error, index)
            }
            _ => error,
        }
    }

    fn early_end(&self, expected: &[&str]) -> Diagnostic {
        let last = self.tokens.last().map(|&(_, span)| span).unwrap_or_default();
        let found =
            if self.next.is_some() { "the next declaration" } else { "the end of the file" };
        let message = format!("expected {}, found {found}", describe(expected));
        self.with_open_bracket(
            Diagnostic::error(self.next.unwrap_or(last), message),
            self.tokens.len(),
        )
    }

    /// Points to the innermost bracket that is open before the token at `index`.
    fn with_open_bracket(&self, error: Diagnostic, index: usize) -> Diagnostic {
        let mut open = Vec::new();
        for &(token, span) in &self.tokens[..index] {
            if token.opens_bracket() {
                open.push(span);
            } else if token.closes_bracket() {
                open.pop();
            }
        }
        let Some(span) = open.pop() else { return error };
        error.with_related(span, format!("this `{}` is still open", &self.text[span.range()]))
    }
}

fn terminals(quoted: &[String]) -> Vec<&str> {
    quoted.iter().map(|terminal| terminal.trim_matches('"')).collect()
}

fn describe(expected: &[&str]) -> String {
    if expected.len() == 2 && expected.contains(&"NAME") && expected.contains(&"[") {
        return "a type".into();
    }
    let mut phrases = Vec::new();
    let mut covered = vec![";"];
    for (telltale, phrase, members) in PHRASES {
        if expected.contains(&telltale) {
            phrases.push(phrase.to_owned());
            covered.extend(members.split(' '));
        }
    }
    if expected.contains(&"&&") || expected.contains(&"⊕") {
        covered.extend(CONTINUATIONS.split(' ').chain(["⊕"]));
    }
    let others = expected.iter().filter(|terminal| !covered.contains(terminal));
    phrases.extend(others.map(|&terminal| match terminal {
        "NAME" => "a name".into(),
        _ => format!("`{terminal}`"),
    }));
    match &phrases[..] {
        [] => "nothing more".into(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}

pub fn invalid_token(flaw: Flaw, text: &str, span: Span) -> Diagnostic {
    let error = |message: &str| Diagnostic::error(span, message);
    match flaw {
        Flaw::UnclosedComment => error("this comment is never closed")
            .with_help("comments nest, so each `/*` needs its own `*/`"),
        Flaw::UnclosedText => error("this string is never closed"),
        Flaw::NestedTooDeeply => {
            error(&format!("brackets are nested more than {} deep", limits::BRACKET_NESTING))
        }
        Flaw::UnknownCharacter => {
            let Some(character) = text.chars().next() else { return error("unexpected character") };
            let shown = match character {
                '\\' | '\'' => character.to_string(),
                _ => character.escape_debug().to_string(),
            };
            let help = match character {
                '&' => Some("conjunction is written `&&`"),
                '|' => Some("disjunction is written `||`"),
                '–' | '—' | '‐' | '‑' | '∸' => Some("subtraction is written `-`"),
                '÷' | '∕' | '⁄' => Some("division is written `/`"),
                '⇒' | '⟹' | '⟶' => Some("implication is written `==>`"),
                '≔' => Some("assignment is written `=`"),
                '“' | '”' | '„' => Some("a string is written between plain quotes, `\"`"),
                '′' | '’' => Some("a prime is written `'`"),
                '^' | '²' | '³' => Some("there is no power operator; multiply, or define a func"),
                _ if character.is_alphabetic() => {
                    Some("names consist of ASCII letters, digits, `_` and `'`")
                }
                '#' => Some("comments start with `//`"),
                '\\' => Some(r"a backslash starts `\infty`, `\cap`, `\cup` or `\oplus`"),
                _ => None,
            };
            Diagnostic {
                help: help.map(String::from),
                ..error(&format!("unexpected character `{shown}`"))
            }
        }
    }
}

/// For the places where only one annotation can stand.
pub fn expect_annotation(found: &Name, expected: &str) -> Result<(), Diagnostic> {
    if found.text == expected {
        return Ok(());
    }
    Err(Diagnostic::error(found.span, format!("expected `@{expected}`, found `@{found}`")))
}

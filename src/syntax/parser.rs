//! Runs the grammar on each declaration alone, so that one syntax error does not hide the next.

use super::errors::{self, Failure};
use super::grammar::{DeclsParser, StmtsParser};
use super::lexer::{Token, tokenize};
use super::{Direction, ast};
use crate::base::parallel::in_chunks;
use crate::source::{Diagnostic, FileId, Sources, Span};

/// With `raw`, the file is a statement sequence and becomes the body of a proc `main`.
pub fn parse(
    sources: &Sources,
    file: FileId,
    raw: bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> ast::File {
    let text = sources.text(file);
    let tokens = tokenize(file, text);
    let mut parsed = ast::File { raw, ..ast::File::default() };
    if raw {
        match StmtsParser::new().parse(file, feed(text, &tokens)) {
            Ok(body) => parsed.decls.push(main_proc(body, Span::new(file, 0, text.len()))),
            Err(error) => {
                diagnostics.push(Failure { text, tokens: &tokens, next: None }.explain(error))
            }
        }
        return parsed;
    }
    let mut declarations = Vec::new();
    let mut rest = &tokens[..];
    while !rest.is_empty() {
        let tokens;
        (tokens, rest) = rest.split_at(declaration_length(rest));
        declarations.push((tokens, rest.first().map(|&(_, span)| span)));
    }
    let parse_one = |&(tokens, next): &(&[(Token, Span)], _)| {
        let decls = DeclsParser::new().parse(file, feed(text, tokens));
        decls.map_err(|error| Box::new(Failure { text, tokens, next }.explain(error)))
    };
    let results = in_chunks(&declarations, |chunk| chunk.iter().map(parse_one).collect::<Vec<_>>());
    for (result, (tokens, _)) in results.into_iter().flatten().zip(declarations) {
        match result {
            Ok(decls) => parsed.decls.extend(decls),
            Err(error) => {
                diagnostics.push(*error);
                parsed.broken_names.extend(declared_names(tokens));
            }
        }
    }
    parsed
}

fn feed<'a>(
    text: &str,
    tokens: &[(Token<'a>, Span)],
) -> impl Iterator<Item = Result<(usize, Token<'a>, usize), Diagnostic>> {
    tokens.iter().map(|&(token, span)| match token {
        Token::Invalid(flaw) => Err(errors::invalid_token(flaw, &text[span.range()], span)),
        _ => Ok((span.range().start, token, span.range().end)),
    })
}

/// The number of tokens before the next declaration. Brackets are not counted, since they may be
/// what is wrong. A keyword with no name after it is more likely misused as a name.
fn declaration_length(tokens: &[(Token, Span)]) -> usize {
    let starts_at = |index: usize| match tokens[index..] {
        [(Token::At, _), (Token::Name(_), _), (keyword, _), (Token::Name(_), _), ..] => {
            keyword.starts_declaration()
        }
        [(keyword, _), (Token::Name(_), _), ..] => {
            let annotated = matches!(tokens[..index], [.., (Token::At, _), (Token::Name(_), _)]);
            keyword.starts_declaration() && !annotated
        }
        _ => false,
    };
    (1..tokens.len()).find(|&index| starts_at(index)).unwrap_or(tokens.len())
}

fn declared_names(tokens: &[(Token, Span)]) -> impl Iterator<Item = String> {
    (0..tokens.len()).filter_map(|index| match tokens[index..] {
        [(Token::Proc | Token::Coproc | Token::Domain | Token::Func, _), (Token::Name(name), _), ..]
        // The keyword may be misspelt.
        | [(Token::Name(_), _), (Token::Name(name), _), (Token::OpenParen | Token::OpenBrace, _), ..] => {
            Some(name.to_owned())
        }
        _ => None,
    })
}

fn main_proc(body: ast::Block, span: Span) -> ast::Decl {
    ast::Decl::Proc(ast::Proc {
        calculus: None,
        direction: Direction::Lower,
        name: ast::Name { text: "main".into(), span: Span { end: span.start, ..span } },
        inputs: Vec::new(),
        outputs: Vec::new(),
        clauses: Vec::new(),
        body: Some(body),
        span,
    })
}

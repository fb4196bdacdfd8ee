//! Names and snippets. They come from tokens, since a declaration that is being typed rarely parses.

use indexmap::IndexMap;
use lsp_types::{
    CompletionItem, CompletionItemKind as Kind, Documentation, InsertTextFormat, Position, Range,
    TextEdit,
};

use super::glossary::{self, Class};
use super::names::expects_type;
use crate::lsp::document::Document;
use crate::source::{FileId, Span};
use crate::syntax::{Token, tokenize};

pub fn at(document: &Document, position: Position, snippets: bool) -> Vec<CompletionItem> {
    let (lines, text) = (&document.analysis.lines, document.analysis.text());
    let offset = lines.offset(position);
    // One more letter ends in a name exactly where a name can be typed: not in a comment or string.
    let typed = format!("{}_", &text[..offset as usize]);
    let tokens = tokenize(FileId::default(), &typed);
    let opens_string = |(token, span): &(Token, Span)| {
        matches!(token, Token::Invalid(_)) && typed[span.range()].starts_with('"')
    };
    let (before, word) = match &tokens[..] {
        [before @ .., (Token::Name(_), word)]
            if word.end > offset && !before.iter().any(opens_string) =>
        {
            (before, word)
        }
        _ => return Vec::new(),
    };
    let (start, only) = match before {
        [.., (Token::At, sign)] if sign.end == word.start => (sign.start, Some(Class::Annotation)),
        _ => (word.start, expects_type(before).then_some(Class::Type)),
    };
    let range = Range::new(lines.position(start), lines.position(offset));
    let item = |label: &str, kind, detail: String, inserted: &str| CompletionItem {
        label: label.into(),
        kind: Some(kind),
        detail: Some(detail),
        text_edit: Some(TextEdit::new(range, inserted.into()).into()),
        ..CompletionItem::default()
    };

    let mut items = Vec::new();
    if only.is_none() {
        let variables = variables(before, text).into_iter();
        items.extend(variables.map(|(name, ty)| item(name, Kind::VARIABLE, ty.into(), name)));
    }
    for pair in tokenize(FileId::default(), text).windows(2) {
        let [(keyword, span), (Token::Name(name), _)] = *pair else { continue };
        let kind = match (keyword, only) {
            (Token::Domain, Some(Class::Type)) => Kind::STRUCT,
            (Token::Proc | Token::Coproc | Token::Func, None) => Kind::FUNCTION,
            _ => continue,
        };
        items.push(item(name, kind, text[span.range()].into(), name));
    }
    for entry in glossary::entries().filter(|entry| only.is_none_or(|only| only == entry.class)) {
        let kind = match entry.class {
            Class::Keyword => Kind::KEYWORD,
            Class::Function => Kind::FUNCTION,
            Class::Annotation => Kind::SNIPPET,
            Class::Type if only.is_some() => Kind::STRUCT,
            Class::Type | Class::Operator => continue,
        };
        let inserted = if snippets { entry.snippet } else { entry.word() };
        items.push(CompletionItem {
            documentation: Some(Documentation::String(entry.meaning.into())),
            insert_text_format: snippets.then_some(InsertTextFormat::SNIPPET),
            ..item(entry.word(), kind, entry.usage(), inserted)
        });
    }
    items
}

/// Each `name: Type` of the last declaration, unless its block or parenthesis has closed.
fn variables<'a>(before: &[(Token<'a>, Span)], text: &'a str) -> IndexMap<&'a str, &'a str> {
    let starts =
        |token: Token| token.starts_declaration() || matches!(token, Token::Func | Token::Axiom);
    let tokens = &before[before.iter().rposition(|&(token, _)| starts(token)).unwrap_or(0)..];
    let mut visible = Vec::new();
    // For each open bracket, how many variables outlive it. Parameters outlive their list.
    let mut open = Vec::new();
    for at in 0..tokens.len() {
        match tokens[at..] {
            [(Token::OpenParen, _), (Token::Name(_), _), (Token::Colon, _), ..] => {
                open.push(usize::MAX)
            }
            [(token, _), ..] if token.opens_bracket() => open.push(visible.len()),
            [(token, _), ..] if token.closes_bracket() => visible.truncate(open.pop().unwrap_or(0)),
            [(Token::Name(name), _), (Token::Colon, colon), ref rest @ ..] => {
                let ty = rest.iter().find(|(token, _)| matches!(token, Token::Name(_)));
                visible.push((
                    name,
                    ty.map_or("", |(_, ty)| text[colon.range().end..ty.range().end].trim()),
                ));
            }
            _ => {}
        }
    }
    visible.into_iter().collect()
}

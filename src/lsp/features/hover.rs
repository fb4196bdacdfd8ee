//! Types, specifications, and the meaning of built-in words.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Position};

use super::glossary;
use super::names::{Meaning, Word, word_at};
use super::typing::type_around;
use crate::lsp::document::Document;
use crate::source::Span;
use crate::syntax::ast;

/// A longer expression is not repeated beside its type.
const LONGEST_QUOTE: usize = 80;

pub fn at(document: &Document, position: Position, markdown: bool) -> Option<Hover> {
    let analysis = &document.analysis;
    let Word { span, meaning } = word_at(analysis, position)?;
    let (code, prose) = match &meaning {
        Some(meaning) => declared(document, meaning),
        None => built_in(document, span)?,
    };
    let (kind, code) = match markdown {
        true => (MarkupKind::Markdown, fenced(&code)),
        false => (MarkupKind::PlainText, code),
    };
    let value = format!("{code}\n\n{prose}").trim_end().to_owned();
    let contents = HoverContents::Markup(MarkupContent { kind, value });
    Some(Hover { contents, range: Some(analysis.lines.range(span)) })
}

/// The fence is longer than any run of backticks in the user's comments.
fn fenced(code: &str) -> String {
    let longest = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}heyvl\n{code}\n{fence}")
}

/// The declaration, and a sentence about it. Only the first holds text of the user's.
fn declared(document: &Document, meaning: &Meaning) -> (String, String) {
    let analysis = &document.analysis;
    let commented = |span: Span, code: String| comment_above(analysis.text(), span) + &code;
    match *meaning {
        Meaning::Variable(ref variable) => {
            let inferred = || {
                let (span, ty) = type_around(&analysis.project.program, variable.span)?;
                (span == variable.span).then(|| ty.to_string())
            };
            let ty = variable.ty.clone().or_else(inferred).map(|ty| format!(": {ty}"));
            (format!("{}{}", variable.name, ty.unwrap_or_default()), format!("{}.", variable.role))
        }
        Meaning::Proc(proc) => {
            let specification = ast::Proc { body: None, ..proc.clone() };
            let own = analysis.procedures.iter().find(|each| each.span == proc.span);
            let status = own.map_or("Trusted, since it has no body", |own| document.status(own).1);
            let claim = proc.direction.pick("A lower", "An upper");
            (commented(proc.span, specification.to_string()), format!("{claim} bound. {status}."))
        }
        Meaning::Func(func) => {
            let prose = if func.body.is_some() { "" } else { "Only axioms constrain it." };
            (commented(func.span, func.to_string()), prose.into())
        }
        Meaning::Axiom(axiom) => (axiom.to_string(), "Trusted.".into()),
        Meaning::Domain(domain) => (commented(domain.span, domain.to_string()), String::new()),
    }
}

/// The `//` lines right above a declaration that starts its line.
fn comment_above(text: &str, declaration: Span) -> String {
    let before = text[..declaration.range().start].trim_end_matches([' ', '\t']);
    let above = before.strip_suffix('\n').unwrap_or_default().rsplit('\n').map(str::trim);
    let comment: Vec<&str> = above.take_while(|line| line.starts_with("//")).collect();
    comment.iter().rev().flat_map(|line| [line, "\n"]).collect()
}

/// Within an expression its type, and for a word of the glossary its meaning.
fn built_in(document: &Document, span: Span) -> Option<(String, String)> {
    let project = &document.analysis.project;
    let entry = glossary::lookup(project.sources.snippet(span));
    let typed = type_around(&project.program, span).map(|(around, ty)| {
        let text = project.sources.snippet(around);
        if text.len() <= LONGEST_QUOTE { format!("{text}: {ty}") } else { ty.to_string() }
    });
    let has_own_usage = |entry: &&glossary::Entry| {
        matches!(entry.class, glossary::Class::Type | glossary::Class::Annotation)
    };
    let code = entry.as_ref().filter(has_own_usage).map(glossary::Entry::usage);
    let code = code.or(typed).or_else(|| Some(entry.as_ref()?.usage()))?;
    Some((code, entry.map_or("", |entry| entry.meaning).into()))
}

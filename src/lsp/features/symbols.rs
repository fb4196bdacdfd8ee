//! The outline of a file.

// The protocol's structs still have the field `deprecated`, and no default.
#![allow(deprecated)]

use lsp_types::{DocumentSymbol, DocumentSymbolResponse, Location, SymbolInformation, SymbolKind};

use super::names::{Meaning, declarations};
use crate::lsp::document::Document;

/// With `nested`, funcs and axioms are below their domain.
pub fn outline(document: &Document, nested: bool) -> DocumentSymbolResponse {
    let lines = &document.analysis.lines;
    let mut tree: Vec<DocumentSymbol> = Vec::new();
    let mut flat = Vec::new();
    for meaning in declarations(&document.analysis) {
        let (name, name_span) = meaning.name();
        let (kind, detail, span) = match meaning {
            Meaning::Proc(proc) => {
                (SymbolKind::FUNCTION, proc.direction.pick("proc", "coproc"), proc.span)
            }
            Meaning::Domain(domain) => (SymbolKind::STRUCT, "domain", domain.span),
            Meaning::Func(func) => (SymbolKind::FUNCTION, "func", func.span),
            Meaning::Axiom(axiom) => (SymbolKind::PROPERTY, "axiom", name_span.to(axiom.fact.span)),
            Meaning::Variable(_) => continue,
        };
        let range = lines.range(span);
        let parent = tree.last_mut().filter(|last| range.start < last.range.end);
        flat.push(SymbolInformation {
            name: name.into(),
            kind,
            tags: None,
            deprecated: None,
            location: Location::new(document.uri.clone(), range),
            container_name: parent.as_ref().map(|parent| parent.name.clone()),
        });
        let symbol = DocumentSymbol {
            name: name.into(),
            detail: Some(detail.into()),
            kind,
            tags: None,
            deprecated: None,
            range,
            selection_range: lines.range(name_span),
            children: None,
        };
        match parent {
            Some(parent) => parent.children.get_or_insert_default().push(symbol),
            None => tree.push(symbol),
        }
    }
    if nested { tree.into() } else { flat.into() }
}

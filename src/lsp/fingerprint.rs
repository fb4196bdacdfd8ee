//! Which text a verdict depends on.
//!
//! This goes by the names that a declaration mentions, not by the typed tree, from which a func in
//! a constant such as `@unroll(depth())` has vanished. A name too many only costs a proof.

use std::hash::{BuildHasher, Hash, RandomState};
use std::sync::LazyLock;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::source::Span;
use crate::syntax::{Token, ast, tokenize};
use crate::verify::Project;

/// 128 bits of a randomly keyed hash.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Fingerprint([u64; 2]);

impl Fingerprint {
    fn of(value: &(impl Hash + ?Sized)) -> Fingerprint {
        static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::new);
        Fingerprint([0_u8, 1].map(|half| HASHER.hash_one((half, value))))
    }
}

/// A span, counted from the start of its declaration, so that it moves with that text.
#[derive(Debug, Clone, Copy)]
pub struct Anchor {
    part: Fingerprint,
    start: u32,
    end: u32,
}

/// A procedure, a func, an axiom, or the name of a domain.
struct Part {
    span: Span,
    text: Fingerprint,
    needs: Vec<usize>,
}

/// The declarations of a file, in order.
#[derive(Default)]
pub struct Parts {
    parts: Vec<Part>,
    by_text: FxHashMap<Fingerprint, usize>,
}

impl Parts {
    pub fn of(project: &Project) -> Parts {
        // Nothing refers to an axiom, so those go without their name.
        let mut declared: Vec<(Option<&str>, Span)> = Vec::new();
        for decl in project.files.iter().flat_map(|file| &file.decls) {
            match decl {
                ast::Decl::Proc(proc) => declared.push((Some(&proc.name.text), proc.span)),
                ast::Decl::Domain(domain) => {
                    declared.push((Some(&domain.name.text), domain.name.span));
                    declared.extend(domain.items.iter().map(|item| match item {
                        ast::DomainItem::Func(func) => (Some(&*func.name.text), func.span),
                        ast::DomainItem::Axiom(axiom) => {
                            (None, axiom.name.span.to(axiom.fact.span))
                        }
                    }));
                }
            }
        }
        let mut by_name = FxHashMap::<&str, Vec<usize>>::default();
        for (index, (name, _)) in declared.iter().enumerate() {
            name.inspect(|name| by_name.entry(name).or_default().push(index));
        }

        let mut all = Parts::default();
        for (index, &(name, span)) in declared.iter().enumerate() {
            let text = project.sources.snippet(span);
            let tokens = tokenize(span.file, text).into_iter().skip(usize::from(name.is_none()));
            let mentioned = tokens.filter_map(|(token, _)| match token {
                Token::Name(name) => by_name.get(name),
                _ => None,
            });
            let needs = mentioned.flatten().copied().collect();
            let text = Fingerprint::of(text);
            all.parts.push(Part { span, text, needs });
            all.by_text.insert(text, index);
        }

        // An axiom constrains every func and domain that it rests on.
        let axioms = (0..declared.len()).filter(|&index| declared[index].0.is_none());
        let subjects: Vec<_> = axioms.map(|axiom| (axiom, all.closure(axiom))).collect();
        for (axiom, subjects) in subjects {
            subjects.into_iter().for_each(|subject| all.parts[subject].needs.push(axiom));
        }
        all
    }

    fn closure(&self, root: usize) -> IndexSet<usize> {
        let mut reached = IndexSet::from([root]);
        let mut next = 0;
        while let Some(&part) = reached.get_index(next) {
            reached.extend(&self.parts[part].needs);
            next += 1;
        }
        reached
    }

    fn around(&self, span: Span) -> Option<usize> {
        let index = self.parts.partition_point(|part| part.span.start <= span.start);
        index.checked_sub(1).filter(|&index| span.end <= self.parts[index].span.end)
    }

    /// Covers the declaration at `span`, and all that it needs, directly or not.
    pub fn fingerprint(&self, span: Span) -> Option<Fingerprint> {
        let own = self.around(span)?;
        let needed = self.closure(own);
        let mut texts: Vec<_> = needed.into_iter().map(|part| self.parts[part].text).collect();
        texts.sort_unstable();
        Some(Fingerprint::of(&(self.parts[own].text, texts)))
    }

    pub fn anchor(&self, span: Span) -> Option<Anchor> {
        let part = &self.parts[self.around(span)?];
        let base = part.span.start;
        Some(Anchor { part: part.text, start: span.start - base, end: span.end - base })
    }

    pub fn locate(&self, anchor: Anchor) -> Option<Span> {
        let base = self.parts[*self.by_text.get(&anchor.part)?].span;
        Some(Span { start: base.start + anchor.start, end: base.start + anchor.end, ..base })
    }
}

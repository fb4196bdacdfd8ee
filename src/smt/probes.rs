//! Asking a model for values.

use super::dag::Sexp;
use super::encode::Encoder;
use crate::logic::{Node, Term};
use crate::types::{Type, Value};

/// Elements asked for in a list, in a list within it, and so on.
const LIST_PREFIX: [u64; 3] = [24, 6, 3];

/// How a value is put together from the answers to consecutive questions.
#[derive(Debug, Clone)]
pub(super) enum Shape {
    Scalar(Type),
    /// The length, and then the first elements.
    List(Vec<Shape>),
}

impl Shape {
    /// `None` for a list that is longer than its known prefix.
    pub fn assemble(&self, answers: &mut impl Iterator<Item = Option<Value>>) -> Option<Value> {
        let first = answers.next().flatten();
        match self {
            Shape::Scalar(Type::EUReal) if first < Some(Value::ZERO) => {
                first.and(Some(Value::Infinity))
            }
            Shape::Scalar(_) => first,
            Shape::List(shapes) => {
                let elements: Vec<_> = shapes.iter().map(|shape| shape.assemble(answers)).collect();
                let length = usize::try_from(first?.as_number()?.to_u64()?).ok()?;
                elements.get(..length)?.iter().cloned().collect::<Option<_>>().map(Value::List)
            }
        }
    }
}

impl Encoder<'_> {
    /// The terms at or below `roots` whose values do not follow from those of their operands, with
    /// their shapes, and the questions for them all.
    pub fn probes(&mut self, roots: &[Term]) -> (Vec<(Term, Shape)>, Vec<String>) {
        let terms = self.terms;
        let (mut shapes, mut questions) = (Vec::new(), Vec::new());
        for term in terms.reachable(roots, |node| !matches!(node, Node::Extremum(_))) {
            let open = match &terms[term] {
                Node::Equal(a, _) => matches!(terms.ty(*a), Type::Domain(_)),
                Node::Extremum(_) => true,
                Node::Symbol { .. } | Node::Apply(..) | Node::Len(_) | Node::Select(..) => true,
                Node::Quotient(..) | Node::Remainder(..) => true,
                _ => false,
            };
            let undefined = |part: &Term| {
                matches!(terms[*part], Node::Extremum(_))
                    && !self.encoded.contains_key(&(*part, true))
            };
            if open
                && !(terms.has_bound_symbol(term)
                    && terms.reachable(&[term], |_| true).iter().any(undefined))
            {
                let sexp = self.term(term);
                if !self.dag.has_variable(sexp) {
                    shapes.push((term, self.probe(sexp, terms.ty(term), 0, &mut questions)));
                }
            }
        }
        (shapes, questions)
    }

    fn probe(
        &mut self,
        value: Sexp,
        ty: &Type,
        depth: usize,
        questions: &mut Vec<String>,
    ) -> Shape {
        let Some(element) = ty.element() else {
            questions.push(self.text(value, " "));
            return Shape::Scalar(ty.clone());
        };
        let raw_length = self.dag.call(format!("|len.{element}|"), [value]);
        let length = self.clamp(raw_length, &Type::UInt);
        questions.push(self.text(length, " "));
        let shapes = (0..LIST_PREFIX.get(depth).copied().unwrap_or(0)).map(|index| {
            let index = self.dag.atom(index.to_string());
            let item = self.element(value, index, element);
            self.probe(item, element, depth + 1, questions)
        });
        Shape::List(shapes.collect())
    }
}

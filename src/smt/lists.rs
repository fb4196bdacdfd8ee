//! Lists as a length and an array.
//!
//! Every such pair stands for a list, because lengths and unsigned elements are clamped when they
//! are read. No quantified invariant is needed, at any depth of nesting.

use super::dag::Sexp;
use super::encode::Encoder;
use crate::base::Rational;
use crate::logic::{Node, Term};
use crate::types::Type;

/// How many of the following calls each call on lists is compared with, to keep the query linear.
const COMPARED_CALLS: usize = 32;

impl<'a> Encoder<'a> {
    pub fn list_sort(&mut self, element: &Type) -> String {
        let items = self.sort(element);
        let sort = format!("|[]{element}|");
        let fields = format!("(|len.{element}| Int) (|items.{element}| (Array Int {items}))");
        self.declarations
            .insert(format!("(declare-datatype {sort} ((|list.{element}| {fields})))"));
        sort
    }

    fn element_type(&self, list: Term) -> &'a Type {
        self.terms.ty(list).element().expect("a list")
    }

    fn field(&mut self, name: &str, list: Sexp, element: &Type) -> Sexp {
        self.dag.call(format!("|{name}.{element}|"), [list])
    }

    pub fn length(&mut self, list: Sexp, element: &Type) -> Sexp {
        let raw = self.field("len", list, element);
        if self.dag.has_variable(raw) {
            return self.clamp(raw, &Type::UInt);
        }
        let non_negative = self.membership(raw, &Type::UInt);
        self.side_conditions.extend(non_negative);
        raw
    }

    fn raw_element(&mut self, list: Sexp, index: Sexp, element: &Type) -> Sexp {
        let items = self.field("items", list, element);
        self.dag.call("select", [items, index])
    }

    pub fn element(&mut self, list: Sexp, index: Sexp, element: &Type) -> Sexp {
        let raw = self.raw_element(list, index, element);
        self.clamp(raw, element)
    }

    /// `len` or `select` without the clamp, which no pattern may hold.
    pub fn raw_list_read(&mut self, term: Term) -> Option<Sexp> {
        let (Node::Len(list) | Node::Select(list, _)) = self.terms[term] else { return None };
        let (element, list) = (self.element_type(list), self.term(list));
        let Node::Select(_, index) = self.terms[term] else {
            return Some(self.field("len", list, element));
        };
        let index = self.term(index);
        Some(self.raw_element(list, index, element))
    }

    pub fn list_operation(&mut self, term: Term) -> Sexp {
        let children = self.terms[term].children();
        if let Node::List(..) = self.terms[term] {
            return self.written_list(self.element_type(term), &children);
        }
        let (element, list) = (self.element_type(children[0]), self.term(children[0]));
        let Some(&index) = children.get(1) else { return self.length(list, element) };
        let index = self.term(index);
        self.quantifies_over_accesses |= self.dag.has_variable(list);
        let Some(&value) = children.get(2) else { return self.element(list, index, element) };
        let stored = [self.field("items", list, element), index, self.term_at(value, element)];
        let fields = [self.field("len", list, element), self.dag.call("store", stored)];
        self.quantifies_over_accesses |= self.dag.has_variable(fields[1]);
        self.dag.call(format!("|list.{element}|"), fields)
    }

    fn written_list(&mut self, element: &Type, values: &[Term]) -> Sexp {
        self.list_sort(element);
        let array = format!("(Array Int {})", self.sort(element));
        let mut items = self.uninterpreted(&format!("|beyond.{element}|"), &[], &array, &[]);
        for (index, &value) in values.iter().enumerate() {
            let stored = [items, self.dag.atom(index.to_string()), self.term_at(value, element)];
            items = self.dag.call("store", stored);
        }
        let fields = [self.dag.atom(values.len().to_string()), items];
        self.dag.call(format!("|list.{element}|"), fields)
    }

    pub fn list_equality(&mut self, a: Term, b: Term) -> Sexp {
        let operands = [self.term(a), self.term(b)];
        self.same_contents(operands, self.terms.ty(a))
    }

    fn same_contents(&mut self, operands: [Sexp; 2], ty: &Type) -> Sexp {
        let Some(element) = ty.element() else { return self.dag.call("=", operands) };
        let name = format!("|index.{ty}|");
        let index = self.dag.variable(&name);
        let lengths = operands.map(|list| self.length(list, element));
        let elements = operands.map(|list| self.element(list, index, element));
        let zero = self.number(&Rational::ZERO, false);
        let in_range =
            vec![self.dag.call("<=", [zero, index]), self.dag.call("<", [index, lengths[0]])];
        let same_element = self.same_contents(elements, element);
        let body = self.dag.implies(in_range, same_element);
        let both = [
            self.dag.call("=", lengths),
            self.dag.forall(&[(name, "Int".into())], Vec::new(), body),
        ];
        self.dag.call("and", both)
    }

    /// States that uninterpreted funcs agree on equal lists. The lists themselves may still differ
    /// beyond their ends, where `store` can write. An axiom such as `head(l) == select(l, 0)` for
    /// all `l` lets a func see that, and would become contradictory.
    pub fn equate_calls_on_equal_lists(&mut self) {
        if self.quantifies_over_accesses {
            return;
        }
        for (id, calls) in std::mem::take(&mut self.functions.calls_on_lists) {
            let params = &self.program[id].params;
            for (position, (&call, args)) in calls.iter().enumerate() {
                for (&other, other_args) in calls.iter().skip(position + 1).take(COMPARED_CALLS) {
                    let pairs = args.iter().zip(other_args).zip(params);
                    let same_args = pairs
                        .map(|((&a, &b), param)| self.same_contents([a, b], &param.ty))
                        .collect();
                    let same_result = self.same_contents([call, other], &self.program[id].result);
                    self.side_conditions.insert(self.dag.implies(same_args, same_result));
                }
            }
        }
    }
}

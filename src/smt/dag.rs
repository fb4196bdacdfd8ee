//! Hash-consed S-expressions, written out with `let` for what is shared.

use std::fmt::Write;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::base::{Budget, deep};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sexp(usize);

#[derive(Debug, PartialEq, Eq, Hash)]
enum Node {
    Atom(String),
    Variable(String),
    Call(String, Vec<Sexp>),
    /// Over names with their sorts.
    Forall {
        variables: Vec<(String, String)>,
        patterns: Vec<Vec<Sexp>>,
        body: Sexp,
    },
}

#[derive(Default)]
pub struct Dag {
    nodes: IndexSet<Node, FxBuildHasher>,
    has_variable: Vec<bool>,
    /// For each node, the variables in it that it does not bind.
    free: Vec<Vec<Sexp>>,
}

impl Dag {
    fn intern(&mut self, node: Node) -> Sexp {
        let has_variable = match &node {
            Node::Atom(_) => false,
            Node::Variable(_) | Node::Forall { .. } => true,
            Node::Call(_, args) => args.iter().any(|arg| self.has_variable[arg.0]),
        };
        let (index, new) = self.nodes.insert_full(node);
        if new {
            self.has_variable.push(has_variable);
            self.free.push(self.free_variables(Sexp(index)));
        }
        Sexp(index)
    }

    fn free_variables(&self, sexp: Sexp) -> Vec<Sexp> {
        let mut free: Vec<Sexp> = match &self.nodes[sexp.0] {
            Node::Atom(_) => Vec::new(),
            Node::Variable(_) => vec![sexp],
            Node::Call(_, args) => args.iter().flat_map(|arg| &self.free[arg.0]).copied().collect(),
            Node::Forall { variables, patterns, body } => {
                let is_bound = |variable: &Sexp| {
                    matches!(&self.nodes[variable.0], Node::Variable(name)
                        if variables.iter().any(|(bound, _)| bound == name))
                };
                let parts = patterns.iter().flatten().chain([body]);
                let inner = parts.flat_map(|part| &self.free[part.0]).copied();
                inner.filter(|variable| !is_bound(variable)).collect()
            }
        };
        free.sort_unstable();
        free.dedup();
        free
    }

    fn is_closed(&self, sexp: Sexp) -> bool {
        self.free[sexp.0].is_empty()
    }

    pub fn atom(&mut self, text: impl Into<String>) -> Sexp {
        self.intern(Node::Atom(text.into()))
    }

    /// A name that a quantifier or a definition binds.
    pub fn variable(&mut self, name: impl Into<String>) -> Sexp {
        self.intern(Node::Variable(name.into()))
    }

    pub fn call(&mut self, head: impl Into<String>, args: impl Into<Vec<Sexp>>) -> Sexp {
        let args = args.into();
        self.intern(if args.is_empty() {
            Node::Atom(head.into())
        } else {
            Node::Call(head.into(), args)
        })
    }

    /// `guards ⇒ body`
    pub fn implies(&mut self, mut guards: Vec<Sexp>, body: Sexp) -> Sexp {
        if guards.is_empty() {
            return body;
        }
        guards.push(body);
        self.call("=>", guards)
    }

    /// Over names with their sorts.
    pub fn forall(
        &mut self,
        variables: &[(String, String)],
        patterns: Vec<Vec<Sexp>>,
        body: Sexp,
    ) -> Sexp {
        if variables.is_empty() {
            return body;
        }
        self.intern(Node::Forall { variables: variables.to_vec(), patterns, body })
    }

    /// With or without its binder.
    pub fn has_variable(&self, sexp: Sexp) -> bool {
        self.has_variable[sexp.0]
    }

    /// `line_break` goes after each `let`. A term with free variables is written anew under each
    /// binder, so nested quantifiers can make the text exponentially longer than the graph.
    pub fn text(&self, root: Sexp, line_break: &str, budget: &Budget) -> String {
        let mut uses = FxHashMap::<Sexp, u32>::default();
        let mut pending = vec![root];
        while let Some(sexp) = pending.pop() {
            let count = uses.entry(sexp).or_default();
            *count += 1;
            if *count == 1 {
                pending.extend(self.operands(sexp, true));
            }
        }
        uses.retain(|sexp, count| {
            *count > 1 && matches!(self.nodes[sexp.0], Node::Call(..) | Node::Forall { .. })
        });
        let mut writer = Writer {
            dag: self,
            shared: uses,
            line_break,
            budget,
            written: 0,
            closed: FxHashSet::default(),
            out: String::new(),
        };
        let closed = writer.shared.keys().copied().filter(|&sexp| self.is_closed(sexp)).collect();
        writer.scope(root, closed);
        writer.out
    }

    fn operands(&self, sexp: Sexp, under_binders: bool) -> &[Sexp] {
        match &self.nodes[sexp.0] {
            Node::Call(_, args) => args,
            Node::Forall { body, .. } if under_binders => std::slice::from_ref(body),
            _ => &[],
        }
    }
}

/// `(a A) (b B)`
pub fn declarations(variables: &[(String, String)]) -> String {
    variables.iter().map(|(name, sort)| format!("({name} {sort})")).collect::<Vec<_>>().join(" ")
}

struct Writer<'a> {
    dag: &'a Dag,
    shared: FxHashMap<Sexp, u32>,
    line_break: &'a str,
    budget: &'a Budget,
    /// How many terms have been written.
    written: usize,
    /// The named terms without free variables. They are named once, at the top.
    closed: FxHashSet<Sexp>,
    out: String,
}

impl Writer<'_> {
    /// A term with free variables is named anew under each binder, which may bind them again.
    fn scope(&mut self, root: Sexp, mut to_name: Vec<Sexp>) {
        let mut seen = FxHashSet::default();
        let mut pending = vec![root];
        while let Some(sexp) = pending.pop() {
            if !self.dag.is_closed(sexp) && seen.insert(sexp) {
                to_name.extend(
                    Some(sexp).filter(|sexp| *sexp != root && self.shared.contains_key(sexp)),
                );
                pending.extend(self.dag.operands(sexp, false));
            }
        }
        to_name.sort_unstable();
        let mut open = FxHashSet::default();
        for &sexp in &to_name {
            let _ = write!(self.out, "(let ((t{} ", sexp.0);
            self.term(sexp, &open);
            let _ = write!(self.out, ")){}", self.line_break);
            if self.dag.is_closed(sexp) { &mut self.closed } else { &mut open }.insert(sexp);
        }
        self.term(root, &open);
        self.out.extend(std::iter::repeat_n(')', to_name.len()));
    }

    fn term(&mut self, sexp: Sexp, open: &FxHashSet<Sexp>) {
        self.written += 1;
        if self.written.is_multiple_of(1024) {
            self.budget.check();
        }
        if self.closed.contains(&sexp) || open.contains(&sexp) {
            let _ = write!(self.out, "t{}", sexp.0);
            return;
        }
        deep(|| match &self.dag.nodes[sexp.0] {
            Node::Atom(text) | Node::Variable(text) => self.out.push_str(text),
            Node::Call(head, args) => {
                let _ = write!(self.out, "({head}");
                for &arg in args {
                    self.out.push(' ');
                    self.term(arg, open);
                }
                self.out.push(')');
            }
            Node::Forall { variables, patterns, body } => {
                let _ =
                    write!(self.out, "(forall ({}){}", declarations(variables), self.line_break);
                self.out.push_str(if patterns.is_empty() { "" } else { "(! " });
                self.scope(*body, Vec::new());
                for pattern in patterns {
                    let _ = write!(self.out, "{}:pattern (", self.line_break);
                    pattern.iter().for_each(|&part| self.term(part, &FxHashSet::default()));
                    self.out.push(')');
                }
                self.out.push_str(if patterns.is_empty() { ")" } else { "))" });
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::base::Stop;

    #[test]
    fn writing_nested_quantifiers_ends_with_the_budget() {
        let mut dag = Dag::default();
        let mut formula = dag.variable("free");
        for _ in 0..12 {
            let both = ["a", "b"]
                .map(|name| dag.forall(&[(name.into(), "Int".into())], Vec::new(), formula));
            formula = dag.call("and", both);
        }
        let ample = Budget::default();
        assert_eq!(dag.text(formula, " ", &ample).matches("free").count(), 1 << 12);
        let spent = ample.at_most(Duration::ZERO);
        assert_eq!(Stop::catch(|| dag.text(formula, " ", &spent)), Err(Stop::Timeout));
    }
}

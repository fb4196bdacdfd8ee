//! Sparse Gaussian elimination for `x = P · x + c`, where the rows of `P` sum to at most 1.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::solve::Effort;
use crate::base::Rational;

/// The right-hand side for one unknown.
pub struct Equation {
    pub constant: Rational,
    pub terms: FxHashMap<u32, Rational>,
}

impl Equation {
    pub fn zero() -> Equation {
        Equation { constant: Rational::ZERO, terms: FxHashMap::default() }
    }
}

/// Where an unknown occurs, apart from its own equation.
#[derive(Clone, Default)]
struct Column {
    /// Includes equations that have been eliminated since.
    users: SmallVec<[u32; 4]>,
    remaining_users: u32,
    /// The longest chain of substitutions into this unknown's equation.
    depth: u32,
    eliminated: bool,
}

struct System {
    equations: Vec<Equation>,
    columns: Vec<Column>,
}

/// The values of at least the `wanted` unknowns, or `None` if some rows form a closed class.
pub fn solve(
    equations: Vec<Equation>,
    wanted: &[bool],
    effort: &mut Effort,
) -> Option<Vec<Option<Rational>>> {
    let count = equations.len() as u32;
    let mut system = System::new(equations);
    // A single wanted unknown goes last, which saves substituting back.
    let mut all_wanted = (0..count).filter(|&unknown| wanted[unknown as usize]);
    let only = all_wanted.next().filter(|_| all_wanted.next().is_none());

    let others = (0..count).filter(|&unknown| Some(unknown) != only);
    let mut queue: BinaryHeap<_> = others.map(|unknown| system.priority(unknown)).collect();
    let (mut order, mut touched) = (Vec::new(), Vec::new());
    while let Some(entry @ Reverse((.., unknown))) = queue.pop() {
        if system.columns[unknown as usize].eliminated {
            continue;
        }
        // A priority that got worse is corrected here, one that got better below.
        if system.priority(unknown) != entry {
            queue.push(system.priority(unknown));
            continue;
        }
        touched.extend(system.neighbours(unknown).map(|other| system.priority(other)));
        let equation = system.eliminate(unknown, effort)?;
        for before @ Reverse((.., other)) in touched.drain(..) {
            if Some(other) != only && system.priority(other) > before {
                queue.push(system.priority(other));
            }
        }
        if only.is_none() {
            order.push((unknown, equation));
        }
    }
    if let Some(unknown) = only {
        order.push((unknown, system.eliminate(unknown, effort)?));
    }

    let mut values: Vec<Option<Rational>> = vec![None; count as usize];
    for (unknown, Equation { constant, terms }) in order.into_iter().rev() {
        let value = terms.iter().fold(constant, |sum, (other, factor)| {
            let known = values[*other as usize].as_ref().expect("it was eliminated later");
            effort.add_product(&sum, factor, known)
        });
        values[unknown as usize] = Some(value);
    }
    Some(values)
}

impl System {
    fn new(equations: Vec<Equation>) -> System {
        let mut columns = vec![Column::default(); equations.len()];
        for (user, equation) in (0..).zip(&equations) {
            for &unknown in equation.terms.keys().filter(|&&unknown| unknown != user) {
                columns[unknown as usize].users.push(user);
                columns[unknown as usize].remaining_users += 1;
            }
        }
        System { equations, columns }
    }

    /// Fewest new terms first, which keeps a band narrow. Among equals the shallowest goes first,
    /// which halves a chain again and again, so that most numbers stay short.
    fn priority(&self, unknown: u32) -> Reverse<(u64, u32, u32)> {
        let (terms, column) =
            (&self.equations[unknown as usize].terms, &self.columns[unknown as usize]);
        let used = terms.len() as u64 - u64::from(terms.contains_key(&unknown));
        let users = u64::from(column.remaining_users);
        Reverse(((used * users).saturating_sub(used + users), column.depth, unknown))
    }

    fn neighbours(&self, unknown: u32) -> impl Iterator<Item = u32> {
        let used = self.equations[unknown as usize].terms.keys();
        let all = used.chain(&self.columns[unknown as usize].users).copied();
        all.filter(move |&other| other != unknown && !self.columns[other as usize].eliminated)
    }

    /// Solves the unknown's equation for it, substitutes that everywhere, and returns it.
    fn eliminate(&mut self, unknown: u32, effort: &mut Effort) -> Option<Equation> {
        let mut solved = std::mem::replace(&mut self.equations[unknown as usize], Equation::zero());
        if let Some(own) = solved.terms.remove(&unknown) {
            if own.is_one() {
                return None;
            }
            let scale = (&Rational::ONE - &own).recip();
            for factor in solved.terms.values_mut().chain([&mut solved.constant]) {
                *factor = effort.add_product(&Rational::ZERO, factor, &scale);
            }
        }
        solved.terms.keys().for_each(|&used| self.columns[used as usize].remaining_users -= 1);
        let column = &mut self.columns[unknown as usize];
        column.eliminated = true;
        let depth = column.depth + 1;
        for user in std::mem::take(&mut column.users) {
            let equation = &mut self.equations[user as usize];
            let Some(weight) = equation.terms.remove(&unknown) else { continue };
            equation.constant = effort.add_product(&equation.constant, &weight, &solved.constant);
            for (&used, factor) in &solved.terms {
                let entry = equation.terms.entry(used);
                if used != user && matches!(entry, Entry::Vacant(_)) {
                    self.columns[used as usize].users.push(user);
                    self.columns[used as usize].remaining_users += 1;
                }
                let sum = entry.or_insert(Rational::ZERO);
                *sum = effort.add_product(sum, &weight, factor);
            }
            let user = &mut self.columns[user as usize];
            user.depth = user.depth.max(depth);
        }
        Some(solved)
    }
}

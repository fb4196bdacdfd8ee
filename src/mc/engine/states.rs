//! Numbers states, keeping each as a few bytes.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::code::Store;
use crate::base::Rational;
use crate::mc::automaton::{NodeId, Slot};
use crate::types::Value;

/// The location and its live variables, as words of seven bits to the byte.
type Packed = SmallVec<[u8; 16]>;

// The two low bits of a word say what the others hold.
const UNSET: u64 = 0;
const TRUTH: u64 = 1;
const INTEGER: u64 = 2;
const LISTED: u64 = 3;

pub struct States {
    /// By node; filled for locations.
    live: Vec<Vec<Slot>>,
    packed: IndexSet<Packed, FxBuildHasher>,
    /// The values that fit no word.
    listed: IndexSet<Value, FxBuildHasher>,
    /// An estimate of the memory in use.
    pub bytes: usize,
}

impl States {
    pub fn new(live: Vec<Vec<Slot>>) -> States {
        States { live, packed: IndexSet::default(), listed: IndexSet::default(), bytes: 0 }
    }

    pub fn len(&self) -> usize {
        self.packed.len()
    }

    /// The number of a state, counting from 0 in order of first appearance.
    pub fn number(&mut self, location: NodeId, store: &Store) -> usize {
        let mut packed = Packed::new();
        push_word(&mut packed, location as u64);
        for &slot in &self.live[location] {
            let word = match &store[slot] {
                None => UNSET,
                Some(Value::Bool(truth)) => u64::from(*truth) << 2 | TRUTH,
                Some(value) => match value.as_number().and_then(Rational::to_i64) {
                    Some(small) if small.unsigned_abs() < 1 << 60 => {
                        ((small << 1 ^ small >> 63) as u64) << 2 | INTEGER
                    }
                    _ => {
                        let (index, is_new) = self.listed.insert_full(value.clone());
                        let size = size_of::<Value>()
                            + value.as_number().map_or(0, Rational::bits) as usize / 8;
                        self.bytes += if is_new { size } else { 0 };
                        (index as u64) << 2 | LISTED
                    }
                },
            };
            push_word(&mut packed, word);
        }
        let size = 2 * size_of::<Packed>() + packed.len();
        let (number, is_new) = self.packed.insert_full(packed);
        self.bytes += if is_new { size } else { 0 };
        number
    }

    /// Writes a state's live variables into `store`, and returns its location.
    pub fn load(&self, number: usize, store: &mut Store) -> NodeId {
        let mut bytes = self.packed[number].iter();
        let location = next_word(&mut bytes) as NodeId;
        for &slot in &self.live[location] {
            let word = next_word(&mut bytes);
            let payload = (word >> 2) as i64;
            store[slot] = match word & 3 {
                UNSET => None,
                TRUTH => Some(Value::Bool(payload == 1)),
                INTEGER => Some(Value::Number(Rational::integer(payload >> 1 ^ -(payload & 1)))),
                _ => Some(self.listed[payload as usize].clone()),
            };
        }
        location
    }
}

fn push_word(packed: &mut Packed, mut word: u64) {
    while word >= 0x80 {
        packed.push(word as u8 | 0x80);
        word >>= 7;
    }
    packed.push(word as u8);
}

fn next_word(bytes: &mut std::slice::Iter<u8>) -> u64 {
    let mut word = 0;
    for (position, byte) in bytes.enumerate() {
        word |= u64::from(byte & 0x7f) << (7 * position);
        if *byte < 0x80 {
            break;
        }
    }
    word
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_come_back_as_they_went_in() {
        let edges = [0, 1, -1, 31, 32, (1 << 60) - 1, 1 << 60, 1 - (1 << 60), i64::MAX, i64::MIN];
        let numbers =
            edges.map(Rational::integer).into_iter().chain([Rational::integer(3).recip()]);
        let others = [Value::Infinity, Value::Bool(true), Value::Bool(false)];
        let values: Vec<_> =
            numbers.map(Value::Number).chain(others).map(Some).chain([None]).collect();
        let mut states = States::new(vec![vec![0, 1]]);
        for first in &values {
            for second in &values {
                let (store, mut loaded) = ([first.clone(), second.clone()], [None, None]);
                let number = states.number(0, &store);
                states.load(number, &mut loaded);
                assert_eq!(loaded, store);
            }
        }
        assert_eq!(states.len(), values.len().pow(2));
    }
}

//! What every stage needs: exact numbers, and the means to stay within limits.

pub mod allocator;
mod budget;
pub mod limits;
pub mod parallel;
mod rational;

pub use budget::{Budget, Stop, deep, panic_message};
pub use rational::Rational;

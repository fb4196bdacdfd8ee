//! Source files, positions in them, and diagnostics as data.

mod diagnostic;
mod files;

pub use diagnostic::{Diagnostic, Severity};
pub use files::{FileId, Sources, Span};

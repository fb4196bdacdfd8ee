//! Source files, positions in them, and diagnostics as data.

mod decode;
mod diagnostic;
mod files;

pub use decode::read_text;
pub use diagnostic::{Diagnostic, Severity};
pub use files::{FileId, Sources, Span};

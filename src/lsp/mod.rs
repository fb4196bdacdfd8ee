//! The language server.
//!
//! One thread owns all state and handles one [`Event`] at a time. It runs the front end itself, and
//! leaves proofs to worker processes: killing one cancels whatever it does and frees its memory, and
//! its crash is only a verdict. Results are stored by [`fingerprint`], so none can outlive its text.

mod analysis;
mod dispatch;
mod document;
mod features;
mod findings;
mod fingerprint;
mod options;
mod pool;
mod positions;
mod progress;
mod publish;
mod schedule;
mod server;
mod transport;
mod worker;

pub use pool::Limits;
pub use server::serve;
pub use worker::work;

enum Event {
    Message(lsp_server::Message),
    Malformed(transport::Malformed),
    /// The client has closed our input.
    Closed,
    /// `None` once the worker's output has ended.
    Worker(pool::WorkerId, Option<worker::Reply>),
}

//! What a failed or suspicious proof says about itself.

mod formats;
mod messages;
mod slices;
#[path = "../support/mod.rs"]
mod support;
mod warnings;

//! The `caesar` command as a user meets it.

#[path = "../support/mod.rs"]
mod support;

mod checks;
mod examples;
mod manual;

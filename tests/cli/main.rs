//! The `caesar` command as a user meets it.

#[path = "../support/mod.rs"]
mod support;

mod checks;
mod domains;
mod encodings;
mod entailment;
mod examples;
mod folder;
mod inputs;
mod inspection;
mod limits;
mod lists;
mod loops;
mod manual;
mod oversized;
mod procedures;
mod quantifiers;
mod replay;
mod saved_files;
mod statements;
mod verdicts;

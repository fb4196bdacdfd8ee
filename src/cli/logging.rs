//! The log on standard error.

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::format::FmtSpan;
use tracing_subscriber::prelude::*;

use super::args::LogArgs;
use super::terminal::err;

/// Without a flag or `RUST_LOG` there is no subscriber, and logging costs nothing.
pub fn start(args: &LogArgs) {
    let wanted = std::env::var("RUST_LOG").ok().filter(|filter| !filter.is_empty());
    let level = match args {
        LogArgs { debug: true, .. } => LevelFilter::DEBUG,
        LogArgs { timing: true, .. } | LogArgs { json: true, .. } => LevelFilter::INFO,
        _ if wanted.is_some() => LevelFilter::WARN,
        _ => return,
    };
    let parsed = wanted.and_then(|filter| {
        filter.parse().inspect_err(|error| err(&format!("Warning: RUST_LOG: {error}\n"))).ok()
    });
    let filter = parsed.unwrap_or_else(|| Targets::new().with_default(level));
    let spans = if args.timing { FmtSpan::CLOSE } else { FmtSpan::NONE };
    let layer = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_span_events(spans)
        .log_internal_errors(false);
    let layer = if args.json { layer.json().boxed() } else { layer.with_target(false).boxed() };
    tracing_subscriber::registry().with(layer.with_filter(filter)).init();
    tracing::debug!(caesar = env!("CARGO_PKG_VERSION"), z3 = crate::smt::version(), "versions");
}

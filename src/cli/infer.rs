//! `caesar infer`.

use std::io;

use super::args::InferArgs;
use super::output::{Format, Output};
use super::terminal::{Status, out, wants_colour};
use super::{inputs, logging, watchdog};
use crate::infer::Bounds;
use crate::source::Severity;
use crate::{report, smt};

pub fn run(args: &InferArgs) -> Status {
    logging::start(&args.log);
    let budget = watchdog::start(&args.limits);
    let settings = args.settings();
    crate::base::parallel::use_threads(args.limits.jobs());
    smt::configure(&settings.solver.inspection);
    let mut output = Output::new(Format::Text, args.input.werr);

    let (mut bounded, mut open) = (0, 0);
    for project in inputs::well_formed(&args.input, &mut output) {
        let mut diagnostics = Vec::new();
        let mut bounds = Bounds::new(&project, &args.input.selected(&project), &mut diagnostics);
        if output.diagnostics(&project.sources, &diagnostics) {
            continue;
        }
        for id in bounds.order.clone() {
            let inferred = bounds.infer(id, &settings, &budget);
            output.diagnostics(&project.sources, &inferred.outcome.warnings);
            output.status = output.status.max((&inferred.outcome.verdict).into());
            out(&report::render_inferred(&project, &inferred, wants_colour(&io::stdout())));
            *if inferred.pre.is_some() { &mut bounded } else { &mut open } += 1;
        }
    }
    if bounded + open > 0 {
        out(&format!("{bounded} bounded, {open} not.\n"));
    } else if output.status == Status::Success {
        output.problem(Severity::Warning, &args.input.lacks("inferred", "coproc with a body"));
    }
    output.status
}

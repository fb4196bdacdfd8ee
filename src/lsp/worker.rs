//! A worker process: orders on standard input, replies on standard output, a line of JSON each.

use std::io::{self, Write};
use std::sync::mpsc;
use std::time::Duration;
use std::{panic, thread};

use serde::{Deserialize, Serialize};

use super::analysis;
use super::findings::{Findings, Offsets, offsets};
use crate::base::Budget;
use crate::infer::verify;
use crate::types::ProcId;
use crate::verify::{Project, Settings};

/// How often memory is measured. A query that Z3 does not give up can grow between orders too.
const BUSY_POLL: Duration = Duration::from_millis(20);
const IDLE_POLL: Duration = Duration::from_secs(1);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Task {
    Verify,
    Explain,
}

#[derive(Serialize, Deserialize)]
pub struct Order {
    pub task: Task,
    /// Missing if it is the text of the last order.
    pub text: Option<String>,
    pub procedure: String,
    pub time: Option<Duration>,
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Verdict(Findings<Offsets>),
    Explanation(Vec<(Offsets, String)>),
    /// Megabytes in use.
    Memory(usize),
}

/// Returns when the server closes our input or dies, even in the middle of an order, or at a panic.
pub fn work(settings: Settings) {
    let (sender, orders) = mpsc::channel();
    let (ended, end) = mpsc::channel();
    let (busy, changes) = mpsc::channel();
    let failed = ended.clone();
    thread::spawn(move || report_memory(&changes));
    thread::spawn(move || {
        let mut project = analysis::load("");
        let obey = |order| {
            let _ = busy.send(true);
            send(&carry_out(order, &mut project, &settings));
            let _ = busy.send(false);
        };
        let _ = panic::catch_unwind(panic::AssertUnwindSafe(|| orders.iter().for_each(obey)));
        failed.send(())
    });
    thread::spawn(move || {
        let lines = io::stdin().lines().map_while(Result::ok);
        for order in lines.map_while(|line| serde_json::from_str(&line).ok()) {
            let _ = sender.send(order);
        }
        ended.send(())
    });
    let _ = end.recv();
}

fn carry_out(order: Order, project: &mut Project, settings: &Settings) -> Reply {
    let budget = order.time.map_or_else(Budget::default, |time| Budget::default().at_most(time));
    if let Some(text) = &order.text {
        *project = analysis::load(text);
    }
    let id = project.program.procs.iter().position(|proc| proc.name == order.procedure);
    let plan = id.and_then(|id| project.plans(&[ProcId(id)]).pop());
    let plan = plan.expect("the server has planned this procedure");
    match order.task {
        Task::Verify => {
            Reply::Verdict(Findings::of(&verify(project, &plan, settings, &budget)).map(offsets))
        }
        Task::Explain => {
            let explained = project.explain(&plan, &budget).into_iter();
            Reply::Explanation(explained.map(|(span, text)| (offsets(span), text)).collect())
        }
    }
}

fn report_memory(busy: &mpsc::Receiver<bool>) {
    let (mut poll, mut reported) = (IDLE_POLL, 0);
    loop {
        match busy.recv_timeout(poll) {
            Ok(busy) => poll = if busy { BUSY_POLL } else { IDLE_POLL },
            Err(mpsc::RecvTimeoutError::Disconnected) => return,
            Err(mpsc::RecvTimeoutError::Timeout) => {
                let used = memory_stats::memory_stats().map_or(0, |used| used.physical_mem >> 20);
                if std::mem::replace(&mut reported, used) != used {
                    send(&Reply::Memory(used));
                }
            }
        }
    }
}

fn send(reply: &Reply) {
    let line = serde_json::to_string(reply).expect("replies are plain data");
    let _ = writeln!(io::stdout().lock(), "{line}");
}

//! Running a script on a thread of its own, so that the caller can keep its limits even if Z3
//! ignores an interrupt.

use std::ffi::{CStr, CString};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use z3_sys::Z3_context;

use super::reply::{self, Answer};
use super::script::Script;
use crate::base::{Budget, Rational, Stop};
use crate::logic::{Term, TermMap};
use crate::types::Value;

/// Z3 recurses over terms.
const STACK_SIZE: usize = 96 << 20;
const POLL: Duration = Duration::from_millis(10);

/// Irrational values are rounded down to a multiple of its inverse.
const PRECISION: i64 = 1_000_000_000;

const PROBES: [&str; 9] = [
    "num-exprs",
    "depth",
    "num-consts",
    "has-quantifiers",
    "has-patterns",
    "is-qflia",
    "is-qflra",
    "is-qfnia",
    "is-qfnra",
];

/// Ways of watching Z3 at work.
#[derive(Debug, Clone, Default)]
pub struct Inspection {
    pub statistics: bool,
    pub probe: bool,
    pub verbosity: Option<u32>,
    pub instantiation_profile: bool,
    pub mbqi_trace: bool,
    /// Where Z3 logs each query's instantiations, in numbered files.
    pub trace_folder: Option<PathBuf>,
    /// Takes what Z3 says while it searches, even in a query that is then abandoned.
    pub commentary: Option<fn(&str)>,
}

impl Inspection {
    pub fn is_active(&self) -> bool {
        let flags = [self.statistics, self.probe, self.instantiation_profile, self.mbqi_trace];
        flags.contains(&true) || self.verbosity.is_some() || self.trace_folder.is_some()
    }
}

pub fn version() -> String {
    z3::full_version().trim_start_matches("Z3 ").to_owned()
}

/// Sets what Z3 has only once per process. Call it before the first query.
pub fn configure(inspection: &Inspection) {
    z3::set_global_param("ctrl_c", "false");
    z3::set_global_param("smt.core.minimize", "true");
    z3::set_global_param("warning", &inspection.is_active().to_string());
    if let Some(level) = inspection.verbosity {
        z3::set_global_param("verbose", &level.to_string());
    }
    if inspection.instantiation_profile {
        z3::set_global_param("smt.qi.profile", "true");
    }
    if inspection.mbqi_trace {
        z3::set_global_param("smt.mbqi.trace", "true");
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Outcome {
    Unsat,
    Sat,
    Unknown(String),
}

#[derive(Debug)]
pub struct Reply {
    pub outcome: Outcome,
    /// The model, or for an unknown outcome Z3's last candidate, as far as it can be read.
    pub values: TermMap<Value>,
    pub unread: Vec<Term>,
    /// Whether none of the values had to be rounded.
    pub exact: bool,
    /// For a script with assumptions, those that make it unsatisfiable.
    pub core: Vec<Term>,
    /// What [`Inspection`] asked for.
    pub inspected: String,
}

struct Context(Z3_context);

// SAFETY: other threads use the pointer only for `Z3_interrupt`, which is made for that.
unsafe impl Send for Context {}

/// A running query. Dropping it interrupts Z3.
pub struct Job {
    replies: mpsc::Receiver<Result<Reply, String>>,
    /// Set for as long as the context exists.
    context: Arc<Mutex<Option<Context>>>,
    thread: Option<thread::JoinHandle<()>>,
}

impl Job {
    pub fn start(script: Arc<Script>, inspection: &Inspection) -> Job {
        let (sender, replies) = mpsc::channel();
        let context = Arc::new(Mutex::new(None));
        let (shared, inspection) = (context.clone(), inspection.clone());
        let work = move || {
            // Z3 points its one diagnostic stream at whichever context ran a command last.
            static STREAM: Mutex<()> = Mutex::new(());
            let _alone = inspection.is_active().then(|| STREAM.lock());
            crate::base::allocator::prepare_huge_pages();
            let session = Session::new(shared, &inspection);
            let reply = session
                .map(|session| (Stop::catch(|| session.solve(&script, &inspection)), session));
            // The context goes after the reply has, since freeing it takes time.
            // Profiles and traces are complete only then, though.
            let _ = match reply {
                Ok((Ok(reply), session)) if inspection.is_active() => {
                    drop(session);
                    sender.send(reply)
                }
                Ok((reply, _session)) => {
                    sender.send(reply.unwrap_or_else(|_| Err("a value is too large".into())))
                }
                Err(error) => sender.send(Err(error)),
            };
        };
        let thread = thread::Builder::new()
            .stack_size(STACK_SIZE)
            .spawn(work)
            .unwrap_or_else(|_| Stop::Memory.raise());
        Job { replies, context, thread: Some(thread) }
    }

    pub fn finish(mut self, budget: &Budget) -> Reply {
        self.wait(Duration::MAX, budget).expect("patience without end")
    }

    /// The reply, if it comes within `patience`. Raises a [`Stop`] when `budget` ends.
    pub fn wait(&mut self, patience: Duration, budget: &Budget) -> Option<Reply> {
        let slice = Budget::default().at_most(patience);
        loop {
            budget.check();
            let left = [slice.remaining(), budget.remaining()]
                .into_iter()
                .flatten()
                .fold(POLL, Duration::min);
            match self.replies.recv_timeout(left) {
                Ok(Ok(reply)) => {
                    self.thread = None;
                    return Some(reply);
                }
                Ok(Err(error)) if error.contains("memory") => Stop::Memory.raise(),
                Ok(Err(error)) if error.contains("too large") => Stop::NumberTooLarge.raise(),
                Ok(Err(error)) => panic!("Z3 rejected a query: {error}"),
                Err(RecvTimeoutError::Disconnected) => {
                    panic!("the solver thread ended without a reply")
                }
                Err(RecvTimeoutError::Timeout) if slice.exhausted().is_some() => return None,
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }
}

impl Drop for Job {
    /// An interrupt that comes between two commands is lost, so it is repeated.
    fn drop(&mut self) {
        let Some(solver) = self.thread.take() else { return };
        let context = self.context.clone();
        let _ = thread::Builder::new().spawn(move || {
            while !solver.is_finished() {
                if let Some(Context(raw)) = *context.lock().unwrap_or_else(PoisonError::into_inner)
                {
                    // SAFETY: the session clears the slot, under this lock, before it frees the context.
                    unsafe { z3_sys::Z3_interrupt(raw) };
                }
                thread::sleep(POLL);
            }
        });
    }
}

struct Session {
    raw: Z3_context,
    shared: Arc<Mutex<Option<Context>>>,
}

impl Session {
    fn new(
        shared: Arc<Mutex<Option<Context>>>,
        inspection: &Inspection,
    ) -> Result<Session, String> {
        let out_of_memory = || "out of memory".to_owned();
        let trace = inspection.trace_folder.as_ref().and_then(|folder| {
            static TRACES: AtomicU32 = AtomicU32::new(1);
            let file = folder.join(format!("z3-{}.log", TRACES.fetch_add(1, Ordering::Relaxed)));
            CString::new(file.as_os_str().as_encoded_bytes()).ok()
        });
        // SAFETY: the strings are NUL-terminated, and the configuration is freed after its last use.
        let raw = unsafe {
            let config = z3_sys::Z3_mk_config().ok_or_else(out_of_memory)?;
            if let Some(path) = &trace {
                z3_sys::Z3_set_param_value(config, c"trace".as_ptr(), c"true".as_ptr());
                z3_sys::Z3_set_param_value(config, c"trace_file_name".as_ptr(), path.as_ptr());
            }
            let raw = z3_sys::Z3_mk_context_rc(config);
            z3_sys::Z3_del_config(config);
            let raw = raw.ok_or_else(out_of_memory)?;
            z3_sys::Z3_set_error_handler(raw, None);
            raw
        };
        *shared.lock().unwrap_or_else(PoisonError::into_inner) = Some(Context(raw));
        Ok(Session { raw, shared })
    }

    /// Z3 skips a command it cannot parse, so any error must void the answer.
    fn run(&self, commands: &str) -> Result<String, String> {
        let commands = CString::new(commands).map_err(|error| error.to_string())?;
        // SAFETY: the context is alive, and its answer is copied before the next call.
        let answer = unsafe {
            let answer = z3_sys::Z3_eval_smtlib2_string(self.raw, commands.as_ptr());
            if answer.is_null() {
                return Err("out of memory".into());
            }
            CStr::from_ptr(answer).to_string_lossy().trim().to_owned()
        };
        if answer.contains("(error") { Err(answer) } else { Ok(answer) }
    }

    fn solve(&self, script: &Script, inspection: &Inspection) -> Result<Reply, String> {
        if !script.assumptions.is_empty() {
            self.run("(set-option :produce-unsat-cores true)")?;
        }
        self.run(&script.problem)?;
        let mut inspected = String::new();
        if inspection.probe {
            let echoes = PROBES.map(|probe| format!(" (echo \"{probe}: \" {probe})")).concat();
            inspected += &self.run(&format!("(apply (then skip{echoes}) :print false)"))?;
        }
        let answer = self.run(&script.check);
        let (Ok(said) | Err(said)) = &answer;
        if let Some((comments, _)) = said.rsplit_once('\n')
            && let Some(show) = inspection.commentary.filter(|_| inspection.is_active())
        {
            show(&format!("{comments}\n"));
        }
        let outcome = match answer.as_deref().map(|answer| answer.lines().last()) {
            Ok(Some("unsat")) => Outcome::Unsat,
            Ok(Some("sat")) => Outcome::Sat,
            // A tactic may fail on a logic it does not know, or at a limit.
            Err(error) if !error.contains("line ") => Outcome::Unknown(quoted_part(error)),
            Err(error) => return Err(error.clone()),
            Ok(_) => Outcome::Unknown(quoted_part(&self.run("(get-info :reason-unknown)")?)),
        };
        if inspection.statistics {
            inspected += &self.run("(get-info :all-statistics)")?;
        }
        let mut reply = Reply {
            outcome,
            values: TermMap::default(),
            unread: Vec::new(),
            exact: true,
            core: Vec::new(),
            inspected,
        };
        if reply.outcome != Outcome::Unsat {
            self.read_model(script, &mut reply);
        } else if !script.assumptions.is_empty() {
            let core = self.run("(get-unsat-core)")?;
            let names: Vec<&str> = core
                .split(|character: char| character.is_whitespace() || "()|".contains(character))
                .collect();
            let used = script
                .assumptions
                .iter()
                .filter(|(_, name)| names.contains(&name.trim_matches('|')));
            reply.core = used.map(|(symbol, _)| *symbol).collect();
        }
        Ok(reply)
    }

    fn ask(&self, questions: &str) -> Vec<Answer> {
        self.run(&format!("(get-value ({questions}))"))
            .map(|text| reply::values(&text))
            .unwrap_or_default()
    }

    /// An irrational value, by bisection: Z3 can compare such a number but not round it.
    fn round(&self, question: &str) -> Option<Rational> {
        let (mut low, mut high) = (i64::MIN / 2, i64::MAX / 2);
        while high - low > 1 {
            let middle = low.midpoint(high);
            let threshold = format!("(- {}.0 {}.0)", middle.max(0), -middle.min(0));
            match self.ask(&format!("(< (* {question} {PRECISION}.0) {threshold})")).pop()? {
                Answer::Exact(Value::Bool(true)) => high = middle,
                _ => low = middle,
            }
        }
        (low.abs() < i64::MAX / 4).then(|| &Rational::integer(low) / &Rational::integer(PRECISION))
    }

    fn read_model(&self, script: &Script, reply: &mut Reply) {
        let answers = self.ask(&script.questions.join(" "));
        let mut values =
            answers.into_iter().zip(&script.questions).map(|(answer, question)| match answer {
                Answer::Exact(value) => Some(value),
                Answer::Unreadable => None,
                Answer::Irrational => {
                    reply.exact = false;
                    self.round(question).map(Value::Number)
                }
            });
        for (term, shape) in &script.shapes {
            match shape.assemble(&mut values) {
                Some(value) => drop(reply.values.insert(*term, value)),
                None => reply.unread.push(*term),
            }
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        *self.shared.lock().unwrap_or_else(PoisonError::into_inner) = None;
        // SAFETY: no other thread can reach the context any more.
        unsafe { z3_sys::Z3_del_context(self.raw) };
    }
}

fn quoted_part(answer: &str) -> String {
    answer.split('"').nth(1).unwrap_or(answer).to_owned()
}

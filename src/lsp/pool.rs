//! The worker processes, and the limits on their time and memory.

use std::io::{self, BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::rc::Rc;
use std::sync::mpsc::Sender;
use std::thread;
use std::time::Duration;

use super::Event;
use super::analysis::Analysis;
use super::findings::Findings;
use super::fingerprint::Fingerprint;
use super::worker::{Order, Reply, Task};
use crate::base::{Budget, Stop};
use crate::verify::Verdict;

/// How long after its time limit a worker may still hand in a verdict.
const GRACE: Duration = Duration::from_secs(2);

pub struct Limits {
    /// Procedures that are verified at once.
    pub jobs: usize,
    pub per_procedure: Option<Duration>,
    /// From the request to verify a file to its last verdict.
    pub per_file: Option<Duration>,
    /// For all workers together.
    pub megabytes: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct WorkerId(u64);

pub struct Job {
    pub task: Task,
    pub uri: String,
    pub analysis: Rc<Analysis>,
    pub procedure: String,
    pub fingerprint: Fingerprint,
}

impl Job {
    /// The reply in place of one that never came.
    fn failed(self, verdict: &Verdict) -> (Job, Reply) {
        let reply = match self.task {
            Task::Verify => Reply::Verdict(Findings::bare(verdict)),
            Task::Explain => Reply::Explanation(Vec::new()),
        };
        (self, reply)
    }
}

/// Dropping it kills the process.
struct Worker {
    id: WorkerId,
    process: Child,
    input: ChildStdin,
    loaded: Option<Rc<Analysis>>,
    job: Option<Job>,
    patience: Budget,
    megabytes: usize,
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

pub struct Pool {
    pub limits: Limits,
    events: Sender<Event>,
    workers: Vec<Worker>,
    spawned: u64,
    finished: Vec<(Job, Reply)>,
}

impl Pool {
    pub fn new(limits: Limits, events: Sender<Event>) -> Pool {
        Pool { limits, events, workers: Vec::new(), spawned: 0, finished: Vec::new() }
    }

    pub fn jobs(&self) -> impl Iterator<Item = &Job> {
        self.workers.iter().filter_map(|worker| worker.job.as_ref())
    }

    /// Every job that is not cancelled turns up here once.
    pub fn take_finished(&mut self) -> Vec<(Job, Reply)> {
        std::mem::take(&mut self.finished)
    }

    pub fn cancel(&mut self, unwanted: impl Fn(&Job) -> bool) {
        self.workers.retain(|worker| !worker.job.as_ref().is_some_and(&unwanted));
    }

    /// Keeps at most `spare` workers that have no job.
    pub fn dismiss_idle(&mut self, spare: usize) {
        let mut idle = 0;
        self.workers.retain(|worker| {
            idle += usize::from(worker.job.is_none());
            worker.job.is_some() || idle <= spare
        });
    }

    pub fn start(&mut self, job: Job, time: Option<Duration>) {
        if time == Some(Duration::ZERO) {
            return self.finished.push(job.failed(&Verdict::Stopped(Stop::Timeout)));
        }
        let idle = self.workers.iter().position(|worker| worker.job.is_none());
        let mut worker =
            match idle.map(|at| Ok(self.workers.remove(at))).unwrap_or_else(|| self.spawn()) {
                Ok(worker) => worker,
                Err(error) => {
                    let verdict = Verdict::Bug(format!("cannot start a worker process: {error}"));
                    return self.finished.push(job.failed(&verdict));
                }
            };
        let loaded = worker.loaded.replace(job.analysis.clone());
        let is_loaded = loaded.is_some_and(|loaded| Rc::ptr_eq(&loaded, &job.analysis));
        let text = (!is_loaded).then(|| job.analysis.text().to_owned());
        let order = Order { task: job.task, text, procedure: job.procedure.clone(), time };
        let line = serde_json::to_string(&order).expect("orders are plain data") + "\n";
        // If this fails the worker is dead, which the end of its output reports.
        let _ = worker.input.write_all(line.as_bytes());
        let unlimited = Budget::default();
        worker.patience =
            time.map(|time| unlimited.at_most(time.saturating_add(GRACE))).unwrap_or(unlimited);
        worker.job = Some(job);
        self.workers.push(worker);
    }

    /// A worker is this program with our own arguments, and so our settings.
    fn spawn(&mut self) -> io::Result<Worker> {
        // An update may have replaced the file since we started.
        let program = std::env::current_exe().ok().filter(|path| path.exists());
        let mut process = Command::new(program.unwrap_or_else(|| PathBuf::from("/proc/self/exe")))
            .args(std::env::args_os().skip(1))
            .arg("--worker")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let input = process.stdin.take().expect("the input is piped");
        let output = BufReader::new(process.stdout.take().expect("the output is piped"));
        self.spawned += 1;
        let (id, events, patience) =
            (WorkerId(self.spawned), self.events.clone(), Budget::default());
        let worker = Worker { id, process, input, loaded: None, job: None, patience, megabytes: 0 };
        thread::Builder::new().spawn(move || {
            let lines = output.lines().map_while(Result::ok);
            let replies = lines.filter_map(|line| serde_json::from_str(&line).ok());
            for reply in replies.map(Some).chain([None]) {
                let _ = events.send(Event::Worker(id, reply));
            }
        })?;
        Ok(worker)
    }

    pub fn receive(&mut self, id: WorkerId, reply: Option<Reply>) {
        let Some(at) = self.workers.iter().position(|worker| worker.id == id) else { return };
        let worker = &mut self.workers[at];
        match reply {
            Some(Reply::Memory(megabytes)) => {
                worker.megabytes = megabytes;
                self.enforce_memory_limit();
            }
            Some(reply) => {
                // Z3 may ignore an interrupt, and go on in the background.
                let spoilt = matches!(&reply, Reply::Verdict(findings) if findings.cut_short);
                self.finished.extend(worker.job.take().map(|job| (job, reply)));
                if spoilt {
                    self.workers.remove(at);
                }
            }
            None => {
                let _ = worker.process.kill();
                let how = worker.process.wait().map_or_else(|e| e.to_string(), |s| s.to_string());
                self.end(at, &Verdict::Bug(format!("the worker process ended: {how}")));
            }
        }
    }

    fn end(&mut self, at: usize, verdict: &Verdict) {
        let job = self.workers.remove(at).job.take();
        self.finished.extend(job.map(|job| job.failed(verdict)));
    }

    /// Idle workers go first, then the largest.
    fn enforce_memory_limit(&mut self) {
        let limit = self.limits.megabytes.unwrap_or(usize::MAX);
        while self.workers.iter().map(|worker| worker.megabytes).sum::<usize>() > limit {
            let rank = |&at: &usize| (self.workers[at].job.is_none(), self.workers[at].megabytes);
            let first = (0..self.workers.len()).max_by_key(rank).expect("someone uses the memory");
            self.end(first, &Verdict::Stopped(Stop::Memory));
        }
    }

    /// How long until a job is overdue, or none if one has finished.
    pub fn patience(&self) -> Duration {
        let busy = self.workers.iter().filter(|worker| worker.job.is_some());
        let left = busy.filter_map(|worker| worker.patience.remaining()).min();
        if self.finished.is_empty() { left.unwrap_or(Duration::MAX) } else { Duration::ZERO }
    }

    pub fn end_overdue(&mut self) {
        let overdue =
            |worker: &Worker| worker.job.is_some() && worker.patience.exhausted().is_some();
        while let Some(at) = self.workers.iter().position(overdue) {
            self.end(at, &Verdict::Stopped(Stop::Timeout));
        }
    }
}

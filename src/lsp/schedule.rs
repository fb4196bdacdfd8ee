//! After each batch of events: which jobs end, which start, and what the client is told.

use std::time::Duration;

use lsp_server::{ErrorCode, RequestId};
use lsp_types::Range;
use lsp_types::request::CodeLensRefresh;

use super::analysis::Procedure;
use super::document::Document;
use super::features::hints;
use super::options::VerifyOn;
use super::pool::Job;
use super::server::Server;
use super::worker::Task;
use crate::base::Budget;

/// The time for the expectations of one procedure.
const EXPLAIN_TIME: Duration = Duration::from_secs(3);

/// Verdicts that follow each other faster go out together, since each message covers a whole file.
const PUBLISH_INTERVAL: Duration = Duration::from_millis(50);

/// Workers that stay when there is nothing to do: one to verify, and one to explain.
const SPARE_WORKERS: usize = 2;

/// A request for inlay hints that waits for workers.
pub struct HintRequest {
    pub id: RequestId,
    pub uri: String,
    pub range: Range,
}

impl Server {
    pub fn analyse_edits(&mut self) {
        for document in self.documents.values_mut() {
            if document.analyse() && self.options.verify_on == VerifyOn::Change {
                document.verify(self.pool.limits.per_file);
            }
        }
    }

    pub fn drop_hint_requests(&mut self, code: ErrorCode, which: impl Fn(&HintRequest) -> bool) {
        for request in self.hint_requests.extract_if(.., |request| which(request)) {
            self.client.refuse(request.id, code, "the request is out of date");
        }
    }

    /// How long until there is something to do even without an event.
    pub fn patience(&self) -> Duration {
        let held_back = self.quiet.remaining().filter(|_| self.has_news);
        self.pool.patience().min(held_back.unwrap_or(Duration::MAX))
    }

    /// `prompted` says that the client has sent something, and may wait for its effect.
    pub fn settle(&mut self, prompted: bool) {
        self.analyse_edits();
        self.pool.end_overdue();
        for (job, reply) in self.pool.take_finished() {
            if job.task == Task::Verify {
                self.progress.count_verdict();
            }
            if let Some(document) = self.documents.get_mut(&job.uri) {
                document.record(&job, reply);
            }
        }
        self.pool.cancel(|job| {
            self.documents.get(&job.uri).is_none_or(|document| match job.task {
                Task::Verify => !document.wanted.contains(&job.fingerprint),
                Task::Explain => document.analysis.fingerprints().all(|own| own != job.fingerprint),
            })
        });
        self.start_proofs();
        self.serve_hint_requests();
        self.pool.dismiss_idle(SPARE_WORKERS);

        let left = self.documents.values().map(|document| document.wanted.len()).sum();
        self.has_news = !prompted && left > 0 && self.quiet.exhausted().is_none();
        if !self.has_news {
            self.publish(left);
        }
    }

    fn publish(&mut self, left: usize) {
        self.quiet = Budget::default().at_most(PUBLISH_INTERVAL);
        let mut changed = false;
        for document in self.documents.values_mut() {
            changed |= document.publish(&self.client, self.abilities.status);
        }
        if changed && self.abilities.refresh_lenses {
            self.client.request::<CodeLensRefresh>(());
        }
        if self.abilities.progress {
            self.progress.update(&mut self.client, left);
        }
    }

    fn start_proofs(&mut self) {
        let proofs = || self.pool.jobs().filter(|job| job.task == Task::Verify);
        for (uri, document) in &mut self.documents {
            let own = proofs().filter(|job| job.uri == *uri);
            document.running = own.map(|job| job.fingerprint).collect();
        }
        let mut free = self.pool.limits.jobs.saturating_sub(proofs().count());
        for document in self.documents.values_mut().rev() {
            for procedure in &document.analysis.procedures {
                let Some(own) = procedure.fingerprint.filter(|_| free > 0) else { break };
                if document.wanted.contains(&own) && document.running.insert(own) {
                    let limits = [self.pool.limits.per_procedure, document.budget.remaining()];
                    let time = limits.into_iter().flatten().min();
                    self.pool.start(job(Task::Verify, document, procedure), time);
                    free -= 1;
                }
            }
        }
    }

    /// Explanations have a worker of their own, so that they need not wait for a long proof.
    fn serve_hint_requests(&mut self) {
        let mut busy = self.pool.jobs().any(|job| job.task == Task::Explain);
        self.hint_requests.retain(|HintRequest { id, uri, range }| {
            let document = self.documents.get(uri).filter(|_| self.options.explain);
            let missing = document.and_then(|document| hints::unexplained(document, *range));
            let Some((document, procedure)) = document.zip(missing) else {
                let all = document.map(|document| hints::within(document, *range));
                self.client.respond(id.clone(), all.unwrap_or_default());
                return false;
            };
            if !std::mem::replace(&mut busy, true) {
                self.pool.start(job(Task::Explain, document, procedure), Some(EXPLAIN_TIME));
            }
            true
        });
    }
}

fn job(task: Task, document: &Document, procedure: &Procedure) -> Job {
    Job {
        task,
        uri: document.uri.as_str().into(),
        analysis: document.analysis.clone(),
        procedure: procedure.name.clone(),
        fingerprint: procedure.fingerprint.expect("only files without errors have jobs"),
    }
}

//! An open file, and what is known about its procedures.

use std::rc::Rc;
use std::time::Duration;

use indexmap::IndexMap;
use lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Uri};
use rustc_hash::FxHashSet;

use super::analysis::{Analysis, Procedure};
use super::findings::{Findings, Offsets, Status};
use super::fingerprint::{Anchor, Fingerprint};
use super::pool::Job;
use super::positions::{Encoding, Lines};
use super::publish::Published;
use super::worker::Reply;
use crate::base::Budget;
use crate::source::{FileId, Span};

/// Results for earlier text that are kept, so that undoing an edit needs no proof.
const HISTORY: usize = 500;

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    text: String,
    encoding: Encoding,
    /// Whether `analysis` is behind `text`. Edits that arrive together are analysed once.
    edited: bool,
    pub analysis: Rc<Analysis>,
    pub verdicts: IndexMap<Fingerprint, Findings<Option<Anchor>>>,
    pub explanations: IndexMap<Fingerprint, Vec<(Anchor, String)>>,
    /// The procedures that wait for a verdict, and those of them that a worker has.
    pub wanted: FxHashSet<Fingerprint>,
    pub running: FxHashSet<Fingerprint>,
    /// The time for the wanted ones.
    pub budget: Budget,
    pub published: Published,
}

impl Document {
    pub fn open(item: TextDocumentItem, encoding: Encoding) -> Document {
        Document {
            uri: item.uri,
            version: item.version,
            analysis: Rc::new(Analysis::new(&item.text, encoding)),
            text: item.text,
            encoding,
            edited: false,
            verdicts: IndexMap::new(),
            explanations: IndexMap::new(),
            wanted: FxHashSet::default(),
            running: FxHashSet::default(),
            budget: Budget::default(),
            published: Published::default(),
        }
    }

    pub fn edit(&mut self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        for change in changes {
            let replaced = change.range.map_or(0..self.text.len(), |range| {
                let lines = Lines::new(&self.text, self.encoding);
                let [start, end] = [range.start, range.end].map(|at| lines.offset(at) as usize);
                start.min(end)..start.max(end)
            });
            self.text.replace_range(replaced, &change.text);
        }
        (self.version, self.edited) = (version, true);
    }

    /// Brings the analysis up to date, and says whether it was behind.
    pub fn analyse(&mut self) -> bool {
        if !std::mem::take(&mut self.edited) {
            return false;
        }
        self.analysis = Rc::new(Analysis::new(&self.text, self.encoding));
        if !self.analysis.project.has_errors() {
            let present: FxHashSet<Fingerprint> = self.analysis.fingerprints().collect();
            self.wanted.retain(|fingerprint| present.contains(fingerprint));
            forget_oldest(&mut self.verdicts, &present);
            forget_oldest(&mut self.explanations, &present);
        } else {
            self.wanted.clear();
        }
        true
    }

    /// Asks for the verdicts that are missing.
    pub fn verify(&mut self, time: Option<Duration>) {
        let missing = |fingerprint: &Fingerprint| !self.verdicts.contains_key(fingerprint);
        self.wanted.extend(self.analysis.fingerprints().filter(missing));
        self.budget = time.map_or_else(Budget::default, |time| Budget::default().at_most(time));
    }

    /// Stores the reply, whose offsets are those of the text that the job started with.
    pub fn record(&mut self, job: &Job, reply: Reply) {
        let anchor = |(start, end): Offsets| {
            job.analysis.parts.anchor(Span::new(FileId::default(), start, end))
        };
        match reply {
            Reply::Verdict(findings) => {
                self.wanted.remove(&job.fingerprint);
                self.verdicts.insert(job.fingerprint, findings.map(anchor));
            }
            Reply::Explanation(all) => {
                let anchored = all.into_iter().filter_map(|(at, text)| Some((anchor(at)?, text)));
                self.explanations.insert(job.fingerprint, anchored.collect());
            }
            Reply::Memory(_) => {}
        }
    }

    pub fn findings(&self, procedure: &Procedure) -> Option<&Findings<Option<Anchor>>> {
        self.verdicts.get(&procedure.fingerprint?)
    }

    /// The status, and a line that describes it.
    pub fn status(&self, procedure: &Procedure) -> (Status, &str) {
        match (self.findings(procedure), &procedure.fingerprint) {
            (Some(findings), _) => (findings.status, &findings.verdict),
            (_, None) => (Status::Stale, "Not checked: the file has errors"),
            (_, Some(own)) if self.running.contains(own) => (Status::Running, "Verifying"),
            (_, Some(own)) if self.wanted.contains(own) => (Status::Pending, "Waiting"),
            _ => (Status::Stale, "Not checked"),
        }
    }
}

fn forget_oldest<T>(results: &mut IndexMap<Fingerprint, T>, present: &FxHashSet<Fingerprint>) {
    let mut excess = results.len().saturating_sub(present.len() + HISTORY);
    results.retain(|fingerprint, _| {
        let forget = excess > 0 && !present.contains(fingerprint);
        excess -= usize::from(forget);
        !forget
    });
}

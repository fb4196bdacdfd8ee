//! Diagnostics and statuses, sent when they change.

use indexmap::IndexSet;
use lsp_types::notification::{Notification, PublishDiagnostics};
use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, Location,
    PublishDiagnosticsParams, Range, Uri,
};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::document::Document;
use super::findings::{Remark, Status};
use super::fingerprint::Anchor;
use super::transport::Client;
use crate::source::Span;

enum StatusNotification {}

impl Notification for StatusNotification {
    type Params = StatusParams;
    const METHOD: &'static str = "caesar/status";
}

#[derive(Serialize, Deserialize)]
struct StatusParams {
    uri: Uri,
    version: i32,
    procedures: Vec<ProcedureStatus>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct ProcedureStatus {
    name: String,
    range: Range,
    status: Status,
    message: String,
}

/// What the client has last been told, and for which version.
#[derive(Default)]
pub struct Published {
    diagnostics: Option<(i32, Vec<Diagnostic>)>,
    statuses: Option<(i32, Vec<ProcedureStatus>)>,
}

fn renew<T: Clone + PartialEq>(last: &mut Option<(i32, T)>, version: i32, value: &T) -> bool {
    let is_new = last.as_ref().is_none_or(|last| (last.0, &last.1) != (version, value));
    if is_new {
        *last = Some((version, value.clone()));
    }
    is_new
}

impl Document {
    /// Says whether a status changed. A client that takes no statuses gets `Verified` as a hint.
    pub fn publish(&mut self, client: &Client, takes_statuses: bool) -> bool {
        let (uri, version) = (self.uri.clone(), self.version);
        let diagnostics = self.diagnostics(!takes_statuses);
        if renew(&mut self.published.diagnostics, version, &diagnostics) {
            let params = PublishDiagnosticsParams::new(uri.clone(), diagnostics, Some(version));
            client.notify::<PublishDiagnostics>(params);
        }
        let procedures = self.statuses();
        let changed = renew(&mut self.published.statuses, version, &procedures);
        if changed && takes_statuses {
            client.notify::<StatusNotification>(StatusParams { uri, version, procedures });
        }
        changed
    }

    fn statuses(&self) -> Vec<ProcedureStatus> {
        let statuses = self.analysis.procedures.iter().map(|procedure| {
            let (status, message) = self.status(procedure);
            let range = self.analysis.lines.range(procedure.name_span);
            ProcedureStatus { name: procedure.name.clone(), range, status, message: message.into() }
        });
        statuses.collect()
    }

    fn diagnostics(&self, with_verified: bool) -> Vec<Diagnostic> {
        let analysis = &self.analysis;
        let mut remarks: Vec<_> = analysis.project.diagnostics.iter().map(Remark::from).collect();
        let decided =
            || analysis.procedures.iter().filter_map(|each| Some((each, self.findings(each)?)));
        let unproved: FxHashSet<&String> = decided()
            .filter(|(_, findings)| findings.status != Status::Verified)
            .map(|(procedure, _)| &procedure.name)
            .collect();
        for (procedure, findings) in decided() {
            let mut lines = [std::slice::from_ref(&findings.verdict), &findings.details].concat();
            let mut callees: IndexSet<_> = procedure.callees.iter().collect();
            callees.retain(|name| findings.status == Status::Verified && unproved.contains(name));
            let note = |name| format!("note: this rests on `{name}`, which is not verified");
            lines.extend(callees.iter().map(note));
            let severity = match findings.status {
                Status::Failed => Some(DiagnosticSeverity::ERROR),
                Status::Unknown => Some(DiagnosticSeverity::WARNING),
                _ if !callees.is_empty() => Some(DiagnosticSeverity::INFORMATION),
                _ => (with_verified || lines.len() > 1).then_some(DiagnosticSeverity::HINT),
            };
            let verdict = |severity| Remark::new(procedure.name_span, severity, lines.join("\n"));
            remarks.extend(severity.map(verdict));
            let locate = |anchor: Option<Anchor>| {
                anchor.and_then(|at| analysis.parts.locate(at)).unwrap_or(procedure.name_span)
            };
            remarks.extend(findings.remarks.iter().map(|remark| remark.clone().map(locate)));
        }
        // Several procedures may warn of the same axiom.
        let mut seen = FxHashSet::default();
        remarks.retain(|remark| seen.insert((remark.place, remark.message.clone())));
        remarks.into_iter().map(|remark| self.diagnostic(remark)).collect()
    }

    fn diagnostic(&self, remark: Remark<Span>) -> Diagnostic {
        let remark = remark.map(|span| self.analysis.lines.range(span));
        let related = |(range, message)| DiagnosticRelatedInformation {
            location: Location::new(self.uri.clone(), range),
            message,
        };
        let related: Vec<_> = remark.related.into_iter().map(related).collect();
        Diagnostic {
            range: remark.place,
            severity: Some(remark.severity),
            source: Some("caesar".into()),
            message: remark.message,
            related_information: (!related.is_empty()).then_some(related),
            tags: remark.unnecessary.then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..Diagnostic::default()
        }
    }
}

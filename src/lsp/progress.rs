//! One progress bar, for as long as any procedure waits for its verdict.

use lsp_server::{RequestId, Response};
use lsp_types::notification::Progress as ProgressNotification;
use lsp_types::request::WorkDoneProgressCreate;
use lsp_types::{
    ProgressParams, ProgressParamsValue, ProgressToken, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport,
};

use super::transport::Client;

#[derive(Default)]
enum State {
    #[default]
    Hidden,
    /// The token may be used only once the client has answered.
    Requested(RequestId),
    Granted,
    Refused,
    Shown,
}

#[derive(Default)]
pub struct Progress {
    state: State,
    bars: u64,
    done: usize,
    /// The last report: how many were done, and how many left.
    reported: (usize, usize),
}

impl Progress {
    pub fn token(&self) -> ProgressToken {
        ProgressToken::String(format!("caesar/{}", self.bars))
    }

    pub fn count_verdict(&mut self) {
        self.done += 1;
    }

    pub fn receive(&mut self, response: &Response) {
        if matches!(&self.state, State::Requested(id) if *id == response.id) {
            self.state =
                if response.response_result.is_ok() { State::Granted } else { State::Refused };
        }
    }

    pub fn update(&mut self, client: &mut Client, left: usize) {
        let (done, total) = (self.done, self.done + left);
        let (cancellable, message) = (Some(true), Some(format!("{done}/{total} procedures")));
        let percentage = Some((100 * done).checked_div(total).unwrap_or(100) as u32);
        let moved = std::mem::replace(&mut self.reported, (done, left)) != (done, left);
        match self.state {
            State::Hidden if left > 0 => {
                self.bars += 1;
                let params = WorkDoneProgressCreateParams { token: self.token() };
                self.state = State::Requested(client.request::<WorkDoneProgressCreate>(params));
            }
            State::Granted => {
                let title = "Verifying".into();
                let begin = WorkDoneProgressBegin { title, cancellable, message, percentage };
                self.send(client, WorkDoneProgress::Begin(begin));
                self.state = State::Shown;
            }
            State::Shown if moved && left > 0 => {
                let report = WorkDoneProgressReport { cancellable, message, percentage };
                self.send(client, WorkDoneProgress::Report(report));
            }
            _ => {}
        }
        if left == 0 && !matches!(self.state, State::Requested(_)) {
            if matches!(self.state, State::Shown) {
                self.send(client, WorkDoneProgress::End(WorkDoneProgressEnd::default()));
            }
            (self.state, self.done) = (State::Hidden, 0);
        }
    }

    fn send(&self, client: &Client, step: WorkDoneProgress) {
        let value = ProgressParamsValue::WorkDone(step);
        client.notify::<ProgressNotification>(ProgressParams { token: self.token(), value });
    }
}

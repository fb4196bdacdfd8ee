//! A progress line on a terminal, for work that takes long enough to wonder about.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_millis(300);
const TICK: Duration = Duration::from_millis(100);

static BAR: OnceLock<ProgressBar> = OnceLock::new();

pub fn start(total: usize) {
    if !io::stderr().is_terminal() {
        return;
    }
    let style = ProgressStyle::with_template("{spinner} {pos}/{len} done, {elapsed} {wide_msg}")
        .expect("a valid template");
    let bar = BAR.get_or_init(|| {
        ProgressBar::with_draw_target(Some(total as u64), ProgressDrawTarget::hidden())
            .with_style(style)
    });
    thread::spawn(move || {
        thread::sleep(DELAY);
        if !bar.is_finished() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
            bar.enable_steady_tick(TICK);
        }
    });
}

/// `waiting_for` is the first piece of work that is not done.
pub fn update(done: usize, waiting_for: impl FnOnce() -> String) {
    if let Some(bar) = BAR.get() {
        bar.set_position(done as u64);
        bar.set_message(waiting_for());
    }
}

/// Runs `print` with the line out of the way.
pub fn around(print: impl FnOnce()) {
    match BAR.get() {
        Some(bar) if !bar.is_finished() => bar.suspend(print),
        _ => print(),
    }
}

pub fn finish() {
    BAR.get().inspect(|bar| bar.finish_and_clear());
}

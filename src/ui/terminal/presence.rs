//! Finds out whether the terminal is still there. A dead network shows by nothing but silence, so
//! while the machine works the terminal is asked for its status.

use std::time::{Duration, Instant};

use crate::remote::Request;

pub(super) const STATUS_REQUEST: &str = "\x1b[5n";
const PERIOD: Duration = Duration::from_millis(400);
/// With the period before the question, this makes 3 s.
const LONGEST_SILENCE: Duration = Duration::from_millis(2600);

#[derive(Debug)]
pub(super) struct Presence {
    /// A terminal that has never answered cannot be judged by its silence.
    has_answered: bool,
    unanswered_since: Option<Instant>,
    asked_at: Option<Instant>,
    is_absent: bool,
}

impl Presence {
    /// The first question goes out with the first frame.
    pub fn new() -> Self {
        Self { has_answered: false, unanswered_since: None, asked_at: None, is_absent: false }
    }

    /// Any input shows that it is there. Gives what to tell the control.
    pub fn hear(&mut self, is_answer: bool) -> Option<Request> {
        (self.has_answered, self.unanswered_since) = (self.has_answered || is_answer, None);
        std::mem::take(&mut self.is_absent).then_some(Request::Present)
    }

    /// Gives what to tell the control, and whether to ask the terminal.
    pub fn check(&mut self, matters: bool, now: Instant) -> (Option<Request>, bool) {
        if self.is_absent {
            return (None, false);
        }
        if self.unanswered_since.is_some_and(|since| now - since >= LONGEST_SILENCE) {
            (self.is_absent, self.unanswered_since) = (true, None);
            return (Some(Request::Absent), false);
        }
        let is_due = self.asked_at.is_none_or(|at| matters && now - at >= PERIOD);
        if !is_due {
            return (None, false);
        }
        let asks = self.asked_at.replace(now).is_none() || self.has_answered;
        if self.has_answered {
            self.unanswered_since.get_or_insert(now);
        }
        (Some(Request::Beat), asks)
    }

    pub fn is_waiting(&self) -> bool {
        self.unanswered_since.is_some()
    }
}

//! Working with a board whose state is known: feeding it, holding it, and following its reports.

use std::time::Duration;

use super::connection::Stage;
use super::encode::Encoder;
use super::reply::{Report, State, numbers};
use super::trouble::Trouble;
use super::{Grbl, realtime};
use crate::geometry::{Length, Percent, Position, Rounded};
use crate::machine::Order;
use crate::motion::Override;

/// How long an idle board may take over any line.
const ANSWER_TIME: Duration = Duration::from_secs(2);
/// A board may wait for its spindle or its coolant to get going.
const SWITCH_TIME: Duration = Duration::from_secs(30);
/// Fewer than any planner holds. A jog that waits for room there would survive a cancel.
const MOST_JOGS: usize = 4;
/// A board that is still held so many reports after our resume is held for a reason of its own.
const RESUME_REPORTS: u8 = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Hold {
    Off,
    Asked,
    /// The axes stand. Only now does a resume count.
    Reached,
    Resuming {
        reports: u8,
    },
}

impl Grbl {
    fn override_due(&self) -> Override {
        if self.is_override_locked { Override::default() } else { self.wanted_override }
    }

    /// A board's override goes no lower than 10 %, so 0 % is a hold.
    fn must_hold(&self) -> bool {
        self.wants_hold || self.override_due().feed == Percent(0)
    }

    pub(super) fn apply_hold(&mut self) {
        // A hold would cancel a jog, or else leave the board held behind it.
        let has_work = self.stream.len() > 0 && !self.is_jogging() && !self.is_homing();
        if self.must_hold() && has_work && matches!(self.hold, Hold::Off | Hold::Resuming { .. }) {
            self.hold = Hold::Asked;
            self.signal(realtime::HOLD);
        }
    }

    /// A cancel counts only once the jog has begun, and grblHAL drops unread lines with it. So it
    /// waits for the line's answer, and is repeated for as long as the board reports a jog.
    pub(super) fn cancel_jog(&mut self) {
        (self.cancels_jog, self.target) = (true, None);
        if self.stream.oldest_unanswered().is_none() {
            self.stream.drop_unsent();
            self.signal(realtime::CANCEL_JOG);
        }
    }

    pub(super) fn is_waiting_for_news(&self) -> bool {
        let is_changing = match self.hold {
            Hold::Off => false,
            Hold::Reached => !self.must_hold(),
            Hold::Asked | Hold::Resuming { .. } => true,
        };
        let turns_knob = self.state != State::Alarm && !self.knob.is_at(self.override_due());
        is_changing || turns_knob || self.awaits_rest || self.is_jogging()
    }

    pub(super) fn is_answer_missing(&self) -> bool {
        let line = self.stream.oldest_unanswered();
        line.is_some_and(|line| self.time_owed > line.allowance.saturating_add(ANSWER_TIME))
    }

    pub(super) fn hear_ok(&mut self) {
        let was_homing = self.is_homing();
        let Some(is_proof) = self.stream.answer() else { return self.halt(Trouble::ReplyUnasked) };
        self.time_owed = Duration::ZERO;
        self.is_referenced |= was_homing;
        if is_proof && self.stream.len() == 0 {
            self.awaits_rest = true;
            self.polling.outdate();
        } else if self.cancels_jog {
            self.cancel_jog();
        } else if self.is_jogging() {
            self.polling.outdate();
        }
    }

    /// `x,y,z:1` after a contact. After a miss the numbers are stale.
    pub(super) fn hear_probe(&mut self, content: &str) {
        let place = content.strip_suffix(":1").and_then(numbers);
        self.contact = place.map(|place| Position::default() + self.board.coordinates(&place));
    }

    pub(super) fn follow_report(&mut self, report: &Report, was_locked: bool) {
        if matches!(report.state, State::Alarm | State::Unfit) {
            self.awaits_rest = false;
            if !was_locked {
                self.is_referenced = false;
                self.halt(Trouble::Alarmed);
            }
            return;
        }
        let (resolution, slots) = (self.board.resolution(), self.board.planner_slots);
        let planned = slots.saturating_sub(report.free_slots.unwrap_or_default());
        self.stream.locate(self.position, planned, resolution);
        if report.state == State::Idle {
            self.stream.note_idle(self.position, resolution);
        }
        self.follow_hold(report.state);
        if self.is_jogging() && self.stream.is_answered() {
            match report.state {
                State::Idle => {
                    self.stream.finish_all();
                    self.cancels_jog = false;
                }
                State::Jog if self.cancels_jog => self.cancel_jog(),
                _ => {}
            }
        }
        let distance = self.target.map_or(0.0, |target| (target - self.position).length());
        if self.awaits_rest && self.stream.len() == 0 && distance > resolution.mm() {
            return self.halt(Trouble::Astray { distance: Length::from_mm(distance) });
        }
        self.awaits_rest = false;
        if self.stage == Stage::Online {
            let bytes = self.knob.turn_toward(self.override_due());
            self.send(&bytes);
        }
    }

    fn follow_hold(&mut self, state: State) {
        self.hold = match (self.hold, state) {
            (Hold::Off | Hold::Resuming { .. }, state) if !state.is_hold() => Hold::Off,
            (Hold::Resuming { reports }, State::Braking) => Hold::Resuming { reports },
            (Hold::Resuming { reports }, _) if reports < RESUME_REPORTS => {
                Hold::Resuming { reports: reports + 1 }
            }
            (Hold::Off, _) if self.stream.len() == 0 || self.is_jogging() => {
                return self.halt(Trouble::HeldThere);
            }
            (Hold::Off | Hold::Resuming { .. }, _) => {
                (self.has_held_itself, self.wants_hold) = (true, true);
                Hold::Asked
            }
            (_, State::Braking) => Hold::Asked,
            (_, State::Held | State::DoorOpen) if self.must_hold() => Hold::Reached,
            (_, State::Held | State::DoorOpen) => {
                self.signal(realtime::RESUME);
                Hold::Resuming { reports: 0 }
            }
            // The hold was lost on the way, or someone has pressed the board's own start button.
            _ if self.must_hold() => {
                self.signal(realtime::HOLD);
                Hold::Asked
            }
            _ => Hold::Off,
        };
    }

    pub(super) fn feed_board(&mut self) {
        while self.hold == Hold::Off && self.stage == Stage::Online {
            if self.stream.is_sent() && !self.encode_next() {
                if !self.is_jogging() {
                    self.stream.close();
                }
                if self.stream.is_sent() {
                    return;
                }
            }
            if self.stream.is_sent() {
                continue;
            }
            if self.credit <= 0.0 {
                return;
            }
            let Some(line) = self.stream.next_to_send(self.board.window) else { return };
            let text = line.text.clone();
            self.credit -= text.len() as f64;
            self.send(text.as_bytes());
        }
    }

    /// Whether the next order can follow those that are in the board.
    fn is_ready_for(&mut self, order: &Order) -> bool {
        let is_empty = self.stream.len() == 0 && !self.awaits_rest;
        match order {
            Order::Jog(_) if self.is_jogging() => {
                self.stream.is_answered() && self.stream.len() < MOST_JOGS && !self.cancels_jog
            }
            Order::Jog(_) | Order::Home | Order::Unlock => is_empty,
            _ if self.wants_hold || self.is_jogging() || self.is_homing() => false,
            Order::Move(movement)
                if movement.travel.ignores_override != self.is_override_locked =>
            {
                // The board has one override for all its moves, so those before must end first.
                self.is_override_locked ^= is_empty;
                is_empty && self.is_ready_for(order)
            }
            // No move begins faster than the knob says, as it would after a reset.
            Order::Move(_) => {
                !self.must_hold()
                    && (self.stream.has_moves() || self.knob.is_at(self.override_due()))
            }
            _ => true,
        }
    }

    /// Says whether it has taken an order.
    fn encode_next(&mut self) -> bool {
        let Some(order) = self.queue.front().copied().filter(|order| self.is_ready_for(order))
        else {
            return false;
        };
        self.queue.pop_front();
        if order == Order::Unlock && self.state != State::Alarm {
            self.stop_and_reset();
            return false;
        }
        let (stream, encoder, board, now) =
            (&mut self.stream, &mut self.encoder, &self.board, Duration::ZERO);
        stream.begin(order);
        if matches!(order, Order::Move(_) | Order::Probe(_)) {
            encoder.preamble().into_iter().for_each(|line| stream.add(line, now));
        }
        match order {
            Order::Move(movement) => {
                encoder
                    .movement(&movement, board)
                    .into_iter()
                    .for_each(|line| stream.add(line, now));
                if movement.travel.exact_stop {
                    stream.close();
                }
                self.target = Some(movement.to);
            }
            Order::Jog(movement) => {
                stream.add(Encoder::jog(&movement, self.wanted_override.feed, board), now);
                self.target = Some(movement.to);
            }
            Order::Probe(probe) => {
                stream.add_proof(encoder.probe(&probe, board), now);
                (self.target, self.contact) = (None, None);
            }
            Order::Home => {
                stream.add_proof("$H".into(), Duration::MAX);
                (self.target, self.is_referenced) = (None, false);
            }
            Order::Unlock => stream.add_proof("$X".into(), now),
            Order::Dwell(time) => {
                stream.add_proof(format!("G4P{}", Rounded(time.as_secs_f64(), 3)), time)
            }
            _ => {
                let lines = encoder.outputs(|outputs| outputs.obey(&order));
                lines.into_iter().for_each(|line| stream.add(line, SWITCH_TIME));
            }
        }
        true
    }
}

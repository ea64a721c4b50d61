//! The station on a thread of its own, so that no screen can hold up the machine.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::{Command, Snapshot, Speed, Station, Timekeeper};
use crate::diagnostic::Diagnostic;
use crate::message::messages;

/// The state is saved once the machine has rested for this long.
const QUIET_TIME: Duration = Duration::from_millis(500);

messages! {
    enum ServiceFault {
        Gone => "The control has stopped working", "Quit, and start ncpanel again.";
    }
}

/// A terminal's way to the control.
pub(crate) trait Link {
    /// When this returns, the snapshot shows what the command did.
    fn send(&mut self, command: Command) -> Result<(), Diagnostic>;

    fn snapshot(&self) -> Snapshot;
}

enum Request {
    Execute(Command, Sender<Result<(), Diagnostic>>),
    End,
}

#[derive(Clone)]
pub(crate) struct Connection {
    requests: Sender<Request>,
    latest: Arc<Mutex<Snapshot>>,
}

impl Link for Connection {
    fn send(&mut self, command: Command) -> Result<(), Diagnostic> {
        let (reply, answer) = mpsc::channel();
        self.requests.send(Request::Execute(command, reply)).map_err(|_| ServiceFault::Gone)?;
        answer.recv().map_err(|_| ServiceFault::Gone)?
    }

    fn snapshot(&self) -> Snapshot {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

pub(crate) struct Service {
    connection: Connection,
    thread: JoinHandle<Result<(), Diagnostic>>,
}

impl Service {
    pub fn start(station: Station, speed: Speed) -> Self {
        let (requests, inbox) = mpsc::channel();
        let latest = Arc::new(Mutex::new(station.snapshot()));
        let connection = Connection { requests, latest: latest.clone() };
        let thread = thread::spawn(move || serve(station, Timekeeper::new(speed), &inbox, &latest));
        Self { connection, thread }
    }

    pub fn connect(&self) -> Connection {
        self.connection.clone()
    }

    /// Brings the machine to rest, and saves the state.
    pub fn end(self) -> Result<(), Diagnostic> {
        // If the thread is gone, joining it says so.
        let _ = self.connection.requests.send(Request::End);
        self.thread.join().map_err(|_| ServiceFault::Gone)?
    }
}

fn serve(
    mut station: Station,
    mut time: Timekeeper,
    inbox: &Receiver<Request>,
    latest: &Mutex<Snapshot>,
) -> Result<(), Diagnostic> {
    let publish = |station: &Station| {
        *latest.lock().unwrap_or_else(PoisonError::into_inner) = station.snapshot();
    };
    let mut last_stir = Instant::now();
    loop {
        let patience = time.tick(station.control());
        station.keep_measurement();
        if station.control().is_at_work() {
            last_stir = Instant::now();
        } else if last_stir.elapsed() >= QUIET_TIME {
            station.keep_state();
            last_stir = Instant::now();
        }
        publish(&station);
        match inbox.recv_timeout(patience.unwrap_or(QUIET_TIME)) {
            Ok(Request::Execute(command, reply)) => {
                // The time up to the command belongs to what was before it.
                time.tick(station.control());
                let outcome = station.execute(command);
                publish(&station);
                // Whoever asked may have left.
                let _ = reply.send(outcome);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Ok(Request::End) | Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    time.bring_to_rest(station.control());
    station.save_state()
}

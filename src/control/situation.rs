//! Modes, run states, and the interlocks that follow from them.

use serde::{Deserialize, Serialize};

use crate::message::messages;

messages! {
    /// Why something cannot be done now.
    pub(crate) enum Interlock {
        NothingToStart => "NC start has nothing to start in this mode", "Change to MDI, SINGLE or AUTO.";
        Running => "The program is running", "Press NC stop first.";
        AlreadyRunning => "The program is running already";
        Moving => "The axes are still moving", "Wait until they stand.";
        RunUnderway => "A program has been started and has not ended", "Let it end, or press CANCEL RUN.";
        NoRun => "No program has been started";
        WarningsUnread => "The warnings have not been accepted", "Read them and confirm, or press CANCEL RUN.";
        ToolUnconfirmed => "The tool change has not been confirmed", "Put the tool in, and confirm it.";
        NothingToConfirm => "There is nothing to confirm";
        NotInManual => "That works only in MANUAL";
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Mode {
    #[default]
    Manual,
    Mdi,
    Single,
    Auto,
    Program,
}

impl Mode {
    pub const ALL: [Self; 5] = [Self::Manual, Self::Mdi, Self::Single, Self::Auto, Self::Program];

    pub fn runs_programs(self) -> bool {
        matches!(self, Self::Single | Self::Auto)
    }

    /// Whether a run that was started in this mode goes on in the other.
    pub fn shares_runs_with(self, other: Self) -> bool {
        self == other || (self.runs_programs() && other.runs_programs())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Phase {
    Ready,
    /// The machine is at work without a program, as in a jog.
    Moving,
    /// The test run that comes before every start.
    Checking,
    Running,
    /// After NC stop, until the axes stand.
    Braking,
    Held,
    Waiting(Wait),
}

impl Phase {
    pub fn has_run(self) -> bool {
        !matches!(self, Self::Ready | Self::Moving)
    }
}

/// Why a run has halted by itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Wait {
    Warnings,
    ToolChange,
    /// One of the two above has been confirmed.
    Confirmed,
    SingleStep,
    ProgrammedStop,
}

/// What an operation asks of the situation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    Start,
    Confirm,
    Cancel,
    Jog,
    /// To move the zero or to declare the tool.
    SetUp,
    /// To change a program, a catalog or anything else that a run relies on.
    NoRun,
    Standstill,
    Mode(Mode),
}

/// The control decides by this, and the screen shows by the same rules which keys can act.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Situation {
    pub mode: Mode,
    pub phase: Phase,
}

impl Situation {
    pub fn permit(self, need: Need) -> Result<(), Interlock> {
        let Self { mode, phase } = self;
        match (need, phase) {
            (Need::Start, _) if matches!(mode, Mode::Manual | Mode::Program) => {
                Err(Interlock::NothingToStart)
            }
            (Need::Start, Phase::Moving) => Err(Interlock::Moving),
            (Need::Start, Phase::Checking | Phase::Running) => Err(Interlock::AlreadyRunning),
            (Need::Start, Phase::Waiting(Wait::Warnings)) => Err(Interlock::WarningsUnread),
            (Need::Start, Phase::Waiting(Wait::ToolChange)) => Err(Interlock::ToolUnconfirmed),
            (Need::Start, _) => Ok(()),

            (Need::Confirm, Phase::Waiting(Wait::Warnings | Wait::ToolChange)) => Ok(()),
            (Need::Confirm, _) => Err(Interlock::NothingToConfirm),

            (Need::Jog | Need::SetUp, _) if mode != Mode::Manual => Err(Interlock::NotInManual),
            (Need::Jog, _) => Ok(()),
            (Need::Mode(other), _) if mode.shares_runs_with(other) => Ok(()),
            (Need::Cancel, Phase::Ready | Phase::Moving) => Err(Interlock::NoRun),

            // All that is left needs the axes at rest.
            (_, Phase::Checking | Phase::Running) => Err(Interlock::Running),
            (_, Phase::Moving | Phase::Braking) => Err(Interlock::Moving),
            (Need::SetUp | Need::NoRun, Phase::Held | Phase::Waiting(_)) => {
                Err(Interlock::RunUnderway)
            }
            _ => Ok(()),
        }
    }
}

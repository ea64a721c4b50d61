//! All that a terminal can ask of the control.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{Errand, Mode, Retrace};
use crate::catalog::{ParameterNumber, Tool, ToolNumber, ZeroId};
use crate::dialect::{Dialect, Edit};
use crate::geometry::{Axis, Feed, Percent};
use crate::store::ProgramName;

/// Coordinates and distances are in millimetres, or in degrees for a rotary axis.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Command {
    NcStart,
    NcStop,
    /// Accepts the warnings, or says that the tool is in.
    Confirm,
    CancelRun,
    ClearAlarm,
    /// Ends a run that the new mode cannot go on with.
    SelectMode(Mode),
    SetOverride(Percent),
    SetSwitches(Switches),
    SwitchOutputsOff,
    Jog {
        axis: Axis,
        distance: f64,
    },
    /// A jog key is being held. It must be said again with every repeat.
    JogOn {
        axis: Axis,
        is_to_plus: bool,
        feed: Feed,
    },
    EndJog,
    /// Brakes, and gives up the run.
    ShutDown,
    /// A program that may lie outside the store.
    OpenFile(PathBuf, Option<Dialect>),
    /// Moves the zero so that these axes read these values.
    SetCoordinates(Vec<(Axis, f64)>),
    ClearShifts,
    ChooseZero(ZeroId),
    /// Machine coordinates for an entry of the table.
    SetZero(ZeroId, Vec<(Axis, f64)>),
    /// Says what the next NC start in MANUAL does.
    Arm(Option<Errand>),
    Unlock,
    ListPorts,
    /// To a device at a baud rate, or else to the simulator.
    Connect(Option<(String, u32)>),
    /// Says which tool is in the spindle.
    DeclareTool(Option<ToolNumber>),
    LoadMdi(String),
    ListPrograms,
    /// Makes an empty program if there is none of this name.
    ChooseProgram(ProgramName),
    Shelve(Shelving),
    EditProgram(Edit),
    Retrace(Retrace),
    /// The value is in the unit that the catalog shows.
    SetParameter(ParameterNumber, f64),
    SetTool(ToolNumber, Option<Tool>),
}

/// What can be done to the list of programs. A new name is as it was typed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Shelving {
    Copy(ProgramName, String),
    Rename(ProgramName, String),
    ToggleProtection(ProgramName),
    Import(PathBuf),
    Delete(ProgramName),
    /// By its number in the bin.
    Restore(u64),
}

/// The panel's toggle switches.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Switches {
    pub skips_marked_blocks: bool,
    pub takes_optional_stops: bool,
    /// The key switch that frees the machine maker's parameters.
    pub key_is_turned: bool,
}

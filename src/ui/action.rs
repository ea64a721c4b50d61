//! Everything that a key can do, each declared once. Keymaps, soft keys and help derive from this.

use crate::control::{Mode, Need};
use crate::geometry::Axis;
use crate::message::{Message, messages};

/// What the keys act on at the moment.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Manual,
    Mdi,
    /// SINGLE and AUTO.
    Run,
    Editor,
    Programs,
    Bin,
    Tools,
    Parameters,
    Zeros,
    Machine,
    /// MANUAL, with the soft keys for probing.
    Probing,
    Findings,
    /// The findings, while a start waits for them to be accepted.
    Warnings,
    Help,
    Prompt,
    Question,
}

use Place::*;

#[rustfmt::skip]
const ANYWHERE: &[Place] = &[Manual, Probing, Mdi, Run, Editor, Programs, Bin, Tools, Parameters, Zeros, Machine, Findings, Warnings, Help, Prompt, Question];
#[rustfmt::skip]
const NO_DIALOG: &[Place] = &[Manual, Probing, Mdi, Run, Editor, Programs, Bin, Tools, Parameters, Zeros, Machine, Findings, Warnings, Help];
const LISTS: &[Place] =
    &[Run, Editor, Programs, Bin, Tools, Parameters, Zeros, Machine, Findings, Warnings, Help];
const MODES: &[Place] = &[Manual, Mdi, Run, Editor];
const MANUAL: &[Place] = &[Manual, Probing];
const EDITOR: &[Place] = &[Editor];

/// `Action "name in a keymap" places need => "SOFT KEY LABEL", "help";`
macro_rules! actions {
    ($($action:ident $name:literal $places:expr $(, $need:expr)? => $label:literal, $help:literal;)+) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub(super) enum Action {
            $($action),+
        }

        messages! {
            enum ActionText {
                $($action => $label, $help;)+
            }
        }

        impl Action {
            pub const ALL: &[Self] = &[$(Self::$action),+];

            pub fn name(self) -> &'static str {
                match self { $(Self::$action => $name),+ }
            }

            pub fn places(self) -> &'static [Place] {
                match self { $(Self::$action => $places),+ }
            }

            /// What the control's situation must allow.
            pub fn need(self) -> Option<Need> {
                match self { $(Self::$action => None$(.or(Some($need)))?),+ }
            }

            /// Its label on a soft key, with its help as the advice.
            pub fn text(self) -> Message {
                match self { $(Self::$action => ActionText::$action.into()),+ }
            }
        }
    };
}

actions! {
    NcStart "nc_start" ANYWHERE, Need::Start => "NC START", "Start or resume the program, or run the MDI block";
    NcStop "nc_stop" ANYWHERE => "NC STOP", "Brake on the path; the spindle keeps turning";
    Quit "quit" ANYWHERE => "QUIT", "Leave the panel; during a run it asks what becomes of that";
    LeaveRunning "leave_running" &[Question] => "LEAVE RUNNING", "Quit, and leave the run as it is";
    TakeOver "take_over" NO_DIALOG => "TAKE OVER", "Make this the terminal that operates";

    ModeManual "mode_manual" ANYWHERE, Need::Mode(Mode::Manual) => "MANUAL", "Jog, and set the zero";
    ModeMdi "mode_mdi" ANYWHERE, Need::Mode(Mode::Mdi) => "MDI", "Type one block, and run it";
    ModeSingle "mode_single" ANYWHERE, Need::Mode(Mode::Single) => "SINGLE", "Run the program one movement at a time";
    ModeAuto "mode_auto" ANYWHERE, Need::Mode(Mode::Auto) => "AUTO", "Run the program through";
    ModeProgram "mode_program" ANYWHERE, Need::Mode(Mode::Program) => "PROGRAM", "Enter and change the program";
    NextMode "next_mode" NO_DIALOG => "NEXT MODE", "Change to the mode on the right";
    PreviousMode "previous_mode" NO_DIALOG => "LAST MODE", "Change to the mode on the left";

    OverrideUp "override_up" ANYWHERE => "FEED +", "Turn the feed override up by 10 %";
    OverrideDown "override_down" ANYWHERE => "FEED -", "Turn the feed override down by 10 %";
    OverrideFull "override_full" ANYWHERE => "FEED 100%", "Set the feed override to 100 %";
    Confirm "confirm" &[Mdi, Run, Warnings], Need::Confirm => "CONFIRM", "Accept the warnings, or say that the tool is in";
    CancelRun "cancel_run" NO_DIALOG, Need::Cancel => "CANCEL RUN", "Give up the stopped run, and switch spindle and coolant off";
    OutputsOff "outputs_off" NO_DIALOG, Need::NoRun => "SPINDLE OFF", "Switch spindle and coolant off";
    SkipBlocks "skip_blocks" NO_DIALOG, Need::NoRun => "SKIP BLOCKS", "Leave out the blocks that are marked with /";
    OptionalStop "optional_stop" NO_DIALOG => "OPT. STOP", "Halt at M01";

    JogXPlus "jog_x_plus" MANUAL, Need::Jog => "X+", "Jog X to plus: one step, or for as long as it is held";
    JogXMinus "jog_x_minus" MANUAL, Need::Jog => "X-", "Jog X to minus: one step, or for as long as it is held";
    JogYPlus "jog_y_plus" MANUAL, Need::Jog => "Y+", "Jog Y to plus: one step, or for as long as it is held";
    JogYMinus "jog_y_minus" MANUAL, Need::Jog => "Y-", "Jog Y to minus: one step, or for as long as it is held";
    JogZPlus "jog_z_plus" MANUAL, Need::Jog => "Z+", "Jog Z to plus: one step, or for as long as it is held";
    JogZMinus "jog_z_minus" MANUAL, Need::Jog => "Z-", "Jog Z to minus: one step, or for as long as it is held";
    JogDPlus "jog_d_plus" MANUAL, Need::Jog => "D+", "Jog D to plus: one step, or for as long as it is held";
    JogDMinus "jog_d_minus" MANUAL, Need::Jog => "D-", "Jog D to minus: one step, or for as long as it is held";
    StepSmaller "step_smaller" MANUAL => "SMALLER STEP", "Jog in steps a tenth as long";
    StepLarger "step_larger" MANUAL => "LARGER STEP", "Jog in steps ten times as long";
    SetZero "set_zero" MANUAL, Need::SetUp => "SET ZERO", "Say what the axes read where they stand";
    DeclareTool "declare_tool" MANUAL, Need::NoRun => "TOOL IN SPINDLE", "Say which tool is in the spindle, so that its length counts";
    ClearShifts "clear_shifts" MANUAL, Need::NoRun => "CLEAR SHIFTS", "Drop the zero shifts that a program has left";

    Home "home" MANUAL, Need::Recover => "HOME", "Have the next NC start home the machine";
    Unlock "unlock" MANUAL, Need::Unlock => "UNLOCK", "Unlock the board without homing it";
    ShowProbing "probing" MANUAL => "PROBE", "Show the soft keys for probing";
    ProbePlate "probe_plate" MANUAL, Need::SetUp => "Z PLATE", "Have the next NC start set the zero of Z on a plate";
    ProbeLength "probe_length" MANUAL, Need::SetUp => "TOOL LENGTH", "Have the next NC start measure the tool on a plate";
    ProbeXPlus "probe_x_plus" MANUAL, Need::SetUp => "EDGE X+", "Have the next NC start find an edge toward X+";
    ProbeXMinus "probe_x_minus" MANUAL, Need::SetUp => "EDGE X-", "Have the next NC start find an edge toward X-";
    ProbeYPlus "probe_y_plus" MANUAL, Need::SetUp => "EDGE Y+", "Have the next NC start find an edge toward Y+";
    ProbeYMinus "probe_y_minus" MANUAL, Need::SetUp => "EDGE Y-", "Have the next NC start find an edge toward Y-";

    ShowZeros "zeros" NO_DIALOG => "ZEROS G54-G59", "Open the table of work offsets";
    ChooseZero "choose_zero" &[Zeros], Need::NoRun => "USE ZERO", "Count from the work offset at the cursor";
    ChangeZero "change_zero" &[Zeros], Need::NoRun => "CHANGE VALUES", "Type machine coordinates for the row at the cursor";
    TakePosition "take_position" &[Zeros], Need::NoRun => "TAKE POSITION", "Put the row at the cursor where the tool stands";

    ShowMachine "machine" NO_DIALOG => "MACHINE", "Choose the simulator or a serial port, and see what the board says";
    Connect "connect" &[Machine], Need::NoRun => "CONNECT", "Connect to the machine at the cursor";
    TypePort "type_port" &[Machine], Need::NoRun => "OTHER PORT", "Type a device and a baud rate";

    TypeBlock "type_block" &[Mdi], Need::NoRun => "TYPE BLOCK", "Type a block; any letter does the same";
    LastBlock "last_block" &[Mdi], Need::NoRun => "LAST BLOCK", "Bring back the last block";

    InsertBlock "insert_block" EDITOR, Need::NoRun => "INSERT BLOCK", "Enter a block below the cursor; any letter does the same";
    InsertAbove "insert_above" EDITOR, Need::NoRun => "INSERT ABOVE", "Enter a block above the cursor";
    ChangeBlock "change_block" EDITOR, Need::NoRun => "CHANGE BLOCK", "Change the block at the cursor";
    DeleteBlock "delete_block" EDITOR, Need::NoRun => "DELETE BLOCK", "Delete the block at the cursor";

    Undo "undo" EDITOR, Need::NoRun => "UNDO", "Take back the last change";
    Redo "redo" EDITOR, Need::NoRun => "REDO", "Make the change again that was taken back";
    Find "find" EDITOR => "FIND", "Look for an address, a word, a block number or text";
    FindNext "find_next" EDITOR => "FIND NEXT", "Look for the same further down";
    FindPrevious "find_previous" EDITOR => "FIND PREVIOUS", "Look for the same further up";

    ChooseProgram "choose_program" NO_DIALOG, Need::NoRun => "CHOOSE PROGRAM", "Open the list of programs";
    OpenProgram "open_program" &[Programs], Need::NoRun => "OPEN", "Choose the program at the cursor";
    NewProgram "new_program" &[Programs], Need::NoRun => "NEW PROGRAM", "Make a program, or choose one by its number or name";
    DeleteProgram "delete_program" &[Programs], Need::NoRun => "DELETE PROGRAM", "Put the program at the cursor into the bin";
    CopyProgram "copy_program" &[Programs], Need::NoRun => "COPY", "Copy the program at the cursor";
    RenameProgram "rename_program" &[Programs], Need::NoRun => "RENAME", "Rename the program at the cursor";
    ProtectProgram "protect_program" &[Programs], Need::NoRun => "WRITE PROTECT", "Guard the program at the cursor against changes, or free it";
    ImportProgram "import_program" &[Programs], Need::NoRun => "IMPORT", "Copy a file into the list";
    ShowBin "bin" &[Programs] => "BIN", "List the deleted programs";
    RestoreProgram "restore_program" &[Bin], Need::NoRun => "RESTORE", "Bring back the program at the cursor";

    ShowTools "tools" NO_DIALOG => "TOOLS P89", "Open the tool catalog";
    NewTool "new_tool" &[Tools], Need::ToolData => "NEW TOOL", "Enter a tool";
    ChangeTool "change_tool" &[Tools], Need::ToolData => "CHANGE TOOL", "Change the tool at the cursor";
    DeleteTool "delete_tool" &[Tools], Need::ToolData => "DELETE TOOL", "Delete the tool at the cursor";

    ShowParameters "parameters" NO_DIALOG => "PARAM. P99", "Open the parameter catalog";
    ChangeParameter "change_parameter" &[Parameters], Need::NoRun => "CHANGE VALUE", "Change the parameter at the cursor";
    FindParameter "find_parameter" &[Parameters] => "GO TO NUMBER", "Go to a parameter; any digit does the same";
    KeySwitch "key_switch" &[Parameters] => "KEY SWITCH", "Free or lock the machine maker's parameters";

    ShowFindings "findings" NO_DIALOG => "CHECK RESULT", "Show the errors, warnings, extents and run time";
    TurnView "view" MODES => "TURN VIEW", "Draw the path in the next plane";
    ShowHelp "help" ANYWHERE => "HELP", "List the codes and the keys";
    More "more" &[Manual, Mdi, Run, Editor, Programs] => "MORE ▸", "Show the other soft keys";
    Accept "accept" &[Prompt, Question] => "OK", "Take over the entry, or answer yes";
    Back "back" ANYWHERE => "BACK", "Close the entry or the page, or clear the message";

    Up "up" LISTS => "UP", "Move up a line";
    Down "down" LISTS => "DOWN", "Move down a line";
    PageUp "page_up" LISTS => "PAGE UP", "Move up a page";
    PageDown "page_down" LISTS => "PAGE DOWN", "Move down a page";
    First "first" LISTS => "FIRST", "Move to the first line";
    Last "last" LISTS => "LAST", "Move to the last line";

    SoftKeyByNumber "soft_key_by_number" ANYWHERE => "SOFT KEY", "The next digit, 1 to 8, presses that soft key";
    SoftKey1 "soft_key_1" ANYWHERE => "1", "The first soft key";
    SoftKey2 "soft_key_2" ANYWHERE => "2", "The second soft key";
    SoftKey3 "soft_key_3" ANYWHERE => "3", "The third soft key";
    SoftKey4 "soft_key_4" ANYWHERE => "4", "The fourth soft key";
    SoftKey5 "soft_key_5" ANYWHERE => "5", "The fifth soft key";
    SoftKey6 "soft_key_6" ANYWHERE => "6", "The sixth soft key";
    SoftKey7 "soft_key_7" ANYWHERE => "7", "The seventh soft key";
    SoftKey8 "soft_key_8" ANYWHERE => "8", "The eighth soft key";
}

impl Action {
    pub const SOFT_KEYS: [Self; 8] = [
        Self::SoftKey1,
        Self::SoftKey2,
        Self::SoftKey3,
        Self::SoftKey4,
        Self::SoftKey5,
        Self::SoftKey6,
        Self::SoftKey7,
        Self::SoftKey8,
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|action| action.name() == name)
    }

    pub fn selecting(mode: Mode) -> Self {
        match mode {
            Mode::Manual => Self::ModeManual,
            Mode::Mdi => Self::ModeMdi,
            Mode::Single => Self::ModeSingle,
            Mode::Auto => Self::ModeAuto,
            Mode::Program => Self::ModeProgram,
        }
    }

    /// To minus, and to plus.
    pub fn jogging(axis: Axis) -> [Self; 2] {
        match axis {
            Axis::X => [Self::JogXMinus, Self::JogXPlus],
            Axis::Y => [Self::JogYMinus, Self::JogYPlus],
            Axis::Z => [Self::JogZMinus, Self::JogZPlus],
            Axis::D => [Self::JogDMinus, Self::JogDPlus],
        }
    }

    pub fn starts_motion(self) -> bool {
        matches!(self.need(), Some(Need::Start | Need::Jog))
    }
}

//! What cannot be converted, and what is lost on the way.

use crate::catalog::{ToolNumber, ZeroId};
use crate::dialect::Dialect;
use crate::geometry::Axis;
use crate::message::{Message, messages};
use crate::toolpath::MCode;

messages! {
    pub(super) enum ConvertFault {
        Tolerance => "That tolerance is out of range", "It lies above 0, and is at most 1.";
        Probe => "A probing move cannot be converted", "What follows it depends on what it finds.";
        Thread => "A feed that is locked to the spindle cannot be converted", "Tap with a floating holder, or mill the thread.";
        Orientation => "Stopping the spindle at an angle cannot be converted";
        Bits => "Bit variables cannot be converted";
        Length { tool: ToolNumber } => "{tool} works here with another length than that of P89, which cannot be converted", "Put that length into P89, or into the coordinates.";
        LengthAcross { axis: Axis } => "A tool's length along {axis} cannot be converted", "The converted program has its tool along Z.";
        MachinePlace { dialect: Dialect } => "A move to machine coordinates cannot be written in {dialect}", "Give --clear-height, and the tool goes to that Z instead.";
        TooLong { dialect: Dialect } => "The program is too long for {dialect}, even as called programs", "--fit makes it shorter.";
        NoParts { most: usize } => "The program has more than {most} blocks, and no number is free for a called one", "Give a file with -o, in a folder with room for P1 to P50. Or shorten it with --fit.";
        Refused { dialect: Dialect, cause: Message } => "This cannot be written in {dialect}: {cause}";
        OtherMeaning { code: MCode, dialect: Dialect } => "{code} would mean something else in {dialect}", "Take it out.";
        Strays { dialect: Dialect } => "This cannot be written in {dialect} so that it runs as it does here";
    }
}

messages! {
    pub(super) enum Loss {
        Start => "This move depends on where the tool stands, or on the machine's zero", "It has been converted as it runs from the workpiece zero.";
        Zero { id: ZeroId } => "{id} has been resolved into the coordinates", "They hold for the table of zeros as it is now.";
        MachinePlace => "This move is to machine coordinates", "Check that they are safe on the other machine.";
        ToolAxis { axis: Axis } => "The tool stands along {axis} here", "The converted program takes it to stand along Z.";
        OverrideLock => "The feed override is locked here, and is not in the converted program", "Leave it at 100 %.";
        SplitInCut => "The program is split here in the middle of a cut", "Spindle and coolant are switched off and on again there.";
    }
}

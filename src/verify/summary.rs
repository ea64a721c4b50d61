//! A report's figures in words.

use super::Report;
use crate::catalog::{Parameters, ToolNumber};
use crate::geometry::{Axis, Clock, Rounded};
use crate::message::{Message, messages};

messages! {
    enum Figure {
        Extent { axis: Axis, min: Rounded, max: Rounded, unit: &'static str } => "{axis}         {min} to {max} {unit}";
        Tools { tools: String } => "tools     {tools}";
        RunTime { time: Clock } => "run time  {time}";
    }
}

impl Report {
    /// Extents, tools and run time, a line each, in the operator's unit.
    pub fn summary(&self, parameters: &Parameters) -> Vec<Message> {
        let mut figures = Vec::new();
        for (extent, axis) in self.extent.iter().flat_map(|all| Axis::ALL.map(|axis| (all, axis))) {
            let [min, max] = [extent.min, extent.max].map(|end| {
                Rounded(parameters.shown_coordinate(axis, end[axis]), parameters.unit().decimals())
            });
            if axis != Axis::D || min != max {
                figures.push(Figure::Extent { axis, min, max, unit: parameters.symbol(axis) });
            }
        }
        if !self.tools.is_empty() {
            let tools: Vec<_> = self.tools.iter().map(ToolNumber::to_string).collect();
            figures.push(Figure::Tools { tools: tools.join(" ") });
        }
        figures.push(Figure::RunTime { time: Clock(self.run_time) });
        figures.into_iter().map(Message::from).collect()
    }
}

//! The table of work offsets G54 to G59, with the two places that G28 and G30 go to.

use std::fmt;
use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

use crate::geometry::{MachineFrame, Position};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum ZeroId {
    #[default]
    G54,
    G55,
    G56,
    G57,
    G58,
    G59,
    G28,
    G30,
}

impl ZeroId {
    pub const WORK: [Self; 6] = [Self::G54, Self::G55, Self::G56, Self::G57, Self::G58, Self::G59];
    pub const ALL: [Self; 8] =
        [Self::G54, Self::G55, Self::G56, Self::G57, Self::G58, Self::G59, Self::G28, Self::G30];

    pub fn is_work_offset(self) -> bool {
        Self::WORK.contains(&self)
    }
}

impl fmt::Display for ZeroId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}"))
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ZeroTable {
    pub active: ZeroId,
    places: [Position<MachineFrame>; ZeroId::ALL.len()],
}

impl ZeroTable {
    pub fn in_force(&self) -> Position<MachineFrame> {
        self[self.active]
    }
}

impl Index<ZeroId> for ZeroTable {
    type Output = Position<MachineFrame>;
    fn index(&self, id: ZeroId) -> &Self::Output {
        &self.places[id as usize]
    }
}

impl IndexMut<ZeroId> for ZeroTable {
    fn index_mut(&mut self, id: ZeroId) -> &mut Self::Output {
        &mut self.places[id as usize]
    }
}

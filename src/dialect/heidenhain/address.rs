//! The addresses of Klartext. DIN/ISO words are read into the same ones.

use std::fmt;

macro_rules! addresses {
    ($($name:ident)+) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(super) enum Address { $($name),+ }

        impl Address {
            pub const ALL: &[Self] = &[$(Self::$name),+];

            /// The first letter of its spelling, as a capital.
            pub fn initial(self) -> u8 {
                const INITIALS: &[u8] = &[$(stringify!($name).as_bytes()[0]),+];
                INITIALS[self as usize]
            }

            fn name(self) -> &'static str {
                match self { $(Self::$name => stringify!($name)),+ }
            }
        }
    };
}

addresses! {
    X Y Z A B C Pr Pa R F S L Len Cca An Dr Dl Dr2 Mb La
    R0 Rl Rr Fmax Fauto Mbmax
    Ccx Ccy Ccz Ccpr Ccpa Clsd
    P1x P1y P1z P2x P2y P2z P3x P3y P3z Pdx Pdy Pdz D Par Dp
    Rx Ry Rz Rpr Rpa Ran Rccx Rccy Rccz Rccpr Rccpa
    Rot Scl Spa Spb Spc Abst Dist
}

use Address::*;

/// One for each of X, Y and Z.
pub(super) type PerSpatialAxis = [Address; 3];

pub(super) const AXES: PerSpatialAxis = [X, Y, Z];
pub(super) const CENTER: PerSpatialAxis = [Ccx, Ccy, Ccz];
pub(super) const ROTARY: [(Address, char); 3] = [(A, 'A'), (B, 'B'), (C, 'C')];
pub(super) const SIDES: [Address; 3] = [R0, Rl, Rr];
pub(super) const FEEDS: [Address; 3] = [F, Fmax, Fauto];

impl Address {
    /// In any letter case. A blank in it may be left out.
    pub fn spelling(self) -> &'static str {
        match self {
            Fmax => "F MAX",
            Fauto => "F AUTO",
            Mbmax => "MB MAX",
            _ => self.name(),
        }
    }

    pub fn has_value(self) -> bool {
        !matches!(self, R0 | Rl | Rr | Fmax | Fauto | Mbmax)
    }

    /// Whether an `I` may stand before it.
    pub fn can_be_incremental(self) -> bool {
        matches!(self, X | Y | Z | A | B | C | Pr | Pa | An | Ccx | Ccy | Ccz | Ccpr | Ccpa | Rot)
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name().to_ascii_uppercase())
    }
}

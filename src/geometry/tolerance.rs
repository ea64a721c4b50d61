//! Every tolerance, in millimetres unless it says otherwise.

/// What is left of a zero after floating-point arithmetic.
pub(crate) const NOISE: f64 = 1e-7;

/// Half of the micrometre to which programs are written: points nearer than this are one point.
pub(crate) const SAME_POINT: f64 = 0.0005;

/// How far an arc's end may miss the circle through its start. It covers coordinates rounded to
/// a hundredth of a millimetre.
pub(crate) const ARC_END: f64 = 0.015;

/// The same for ISO programs, as LinuxCNC allows it: 0.01 on each of start and centre, in two axes.
pub(crate) const ISO_ARC_END: f64 = 0.0283;

/// Headings closer than this, in radians, are one heading with rounded coordinates.
pub(crate) const SAME_HEADING: f64 = 1e-4;

/// How far the tool may be thought to cut a corner when the speed through it is planned.
pub(crate) const CORNER_DEVIATION: f64 = 0.01;

/// Two compensated paths that end this near each other run on without a corner. Rounded
/// coordinates open such gaps between elements that were drawn tangent.
pub(crate) const SMOOTH_JOIN: f64 = 0.003;

/// Two compensated lines that end this near each other, and turn by less than so many radians, run
/// to where they cross. Outside, that is within 0.0001 of the arc round the corner.
pub(crate) const FLAT_CORNER: f64 = 0.016;
pub(crate) const FLAT_TURN: f64 = 0.04;

/// How far an arc's end may miss its circle on a TNC. Free contours get the same for every figure
/// that is given beyond need.
pub(crate) const DRAWN_FIGURE: f64 = 0.016;

/// The same for an angle, in radians: a fiftieth of a degree.
pub(crate) const DRAWN_ANGLE: f64 = 3.5e-4;

/// Lines and circles that overlap by no more than this touch in one point, and do not cross in two.
pub(crate) const TOUCHING: f64 = 0.001;

/// How far a chord may stray from the curve that it stands for.
pub(crate) const CHORD: f64 = 0.001;

/// The same for pictures and for stock removal.
pub(crate) const DRAWN_CHORD: f64 = 0.01;

/// How deep the tool may reach into a wall or into the stock before that is a finding. Arcs with
/// rounded figures are uncertain by as much.
pub(crate) const SCRATCH: f64 = 0.03;

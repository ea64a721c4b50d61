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

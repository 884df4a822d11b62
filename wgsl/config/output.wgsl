// The rarer ways in which a fragment's colours are used. A kernel holds each only if its draws ask for it.
//
// The host gives each `override` its value when it composes a kernel, and so makes it a constant.

// Whether colours are combined by a logic op.
override LOGIC_OP: bool;

// Whether blending reads a second source colour, and where that begins in `shader_out`.
override DUAL_SOURCE: bool;
override OUT_SECOND_COLOR: u32;

// Whether alpha to coverage is on, and where in `shader_out` the alpha of location 0 lies.
override ALPHA_TO_COVERAGE: bool;
override OUT_ALPHA: u32;

// How work is shared out on the path that a kernel is for. src/engine/kernel/shape.rs gives the reasons.
//
// The host gives each `override` its value when it composes a kernel, and so makes it a constant.

// log2 of the width and height of a tile: the pixels that share a list of primitives.
override TILE_SHIFT_X: u32;
override TILE_SHIFT_Y: u32;

// The pixels that one invocation owns at a time. A block lies within one tile.
override BLOCK_WIDTH: u32;
override BLOCK_HEIGHT: u32;
override BLOCK_PIXELS: u32;
// The samples of all those pixels, at most 64.
override BLOCK_SAMPLES: u32;

// The blocks across and down that neighbouring invocations take.
override PATCH_WIDTH: u32;
override PATCH_HEIGHT: u32;

// Of this kernel, and of the pixel passes.
override WORKGROUP_SIZE: u32;
override BLOCK_WORKGROUP_SIZE: u32;

// Whether invocations take their work from a counter, and at most how many items at a time. See items.wgsl.
override TAKES_TICKETS: bool;
override ITEMS_PER_TICKET: u32;

// Whether a kernel keeps loops that would run faster unrolled, because compiling takes far longer than drawing.
override PREFERS_SHORT_CODE: bool;

// Whether setup stores the weights of a small triangle too, which spares each shader's kernel from working them out.
override SMALL_HAS_WEIGHTS: bool;

// The primitives that a tile's workgroup holds at one time: see gpu/rounds.wgsl.
override ROUND_PRIMITIVES: u32;

// Whether the driver cuts long loops short: see loop_cap.wgsl.
override LOOP_CAP: bool;
// Whether setup leaves the rare primitives to a kernel of their own.
override SPLITS_SETUP: bool;

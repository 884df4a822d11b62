// What became of a fragment. A later stage has a higher number.

const REJECTED_BY_CULLING: u32 = 1u;
const REJECTED_BY_DEPTH_CLIP: u32 = 2u;
const REJECTED_BY_CLIP_DISTANCE: u32 = 3u;
const REJECTED_BY_SCISSOR: u32 = 4u;
const REJECTED_BY_DISCARD: u32 = 5u;
const REJECTED_BY_DEPTH_BOUNDS: u32 = 6u;
const REJECTED_BY_STENCIL_TEST: u32 = 7u;
const REJECTED_BY_DEPTH_TEST: u32 = 8u;
const PASSED: u32 = 9u;

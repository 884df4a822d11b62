// What a kernel knows of the attachments.
//
// The host gives each `override` its value when it composes a kernel, and so makes it a constant.

// The samples in a pixel.
override SAMPLES: u32;

// Whether there is a depth attachment, and whether it also has stencil.
override DEPTH: bool;
override STENCIL: bool;
// The words of a sample of that attachment.
override DEPTH_WORDS: u32;
// Whether depth is a normalized integer, and of how many bits.
override UNORM_DEPTH: bool;
override DEPTH_BITS: u32;
// Whether a depth can be negative, as it can in a float attachment with an unrestricted range.
override NEGATIVE_DEPTH: bool;

// Which kinds of format the kernel converts: see format.wgsl. The code of the others is left out.
override SRGB: bool;
override HAS_UNORM8: bool;
override HAS_NORMALIZED: bool;
override HAS_HALF_FLOAT: bool;
override HAS_PACKED_FLOAT: bool;
override HAS_SHARED_EXPONENT: bool;
override HAS_NARROW_INTEGER: bool;

// Whether the pass has any colour attachment.
override COLOR: bool;

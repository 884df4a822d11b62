// What the kernels that clear, resolve and copy images are specialized for.
//
// The host gives each `override` its value when it composes a kernel, and so makes it a constant.

import package::color::format::ColorFormat;

// The formats that are read and written, and the words of one sample of each.
override SOURCE_FORMAT: ColorFormat;
override SOURCE_WORDS: u32;
override DESTINATION_FORMAT: ColorFormat;
override DESTINATION_WORDS: u32;

// Whether a resolve averages the samples. If not, it takes the first.
override AVERAGE: bool;

// For the depth and for the stencil, whether a resolve takes the least or the greatest sample.
override TAKES_LEAST: vec2<bool>;
override TAKES_GREATEST: vec2<bool>;
// Whether a blit filters across and down, and whether also between two depths of a 3D image.
override LINEAR_FILTER: bool;
override BETWEEN_SLICES: bool;
// Whether a blit decodes its texels. If not, it copies their bits.
override CONVERTS: bool;

// For each channel of a sampled copy, its VkComponentSwizzle.
override SWIZZLE: vec4<u32>;

// Which of BC1 to BC7 is decoded, whether its values are floats and have a sign, and whether it has alpha.
override BC_NUMBER: u32;
override BC_IS_FLOAT: bool;
override BC_IS_SIGNED: bool;
override BC_HAS_ALPHA: bool;

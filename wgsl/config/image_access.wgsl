// What the routines of wgsl/sampling/ are specialized for: one image, and at most one sampler.
//
// The host composes them once for each such pair that the adapter cannot serve, and the linker adds them to
// the kernel. The numbers that may change without a new kernel are in sampling/image_facts.wgsl.

import package::color::format::ColorFormat;

// The image's binding in group 1, and those of the resources that all routines share.
override IMAGE_BINDING: u32;
override IMAGE_FACTS_BINDING: u32;
override GATHER_SAMPLER_BINDING: u32;
// Which of the shader's image accesses this is, and how many it has.
override IMAGE_ACCESS: u32;
override IMAGE_ACCESSES: u32;

// The axes of one layer or face, from 1 to 3, and the shape that the layers have.
override IMAGE_AXES: u32;
override IS_VOLUME: bool;
override IS_LAYERED: bool;
override IS_CUBE: bool;
// The samples of a texel, which lie side by side in a row.
override IMAGE_SAMPLES: u32;
// A row that is too long for a texture is cut into this many panels, which lie one below another.
override IMAGE_PANELS: u32;

// What a texture's channels hold. Neither means floats.
override HOLDS_SINT: bool;
override HOLDS_UINT: bool;
// Whether they are unorm or snorm, and then the code that stands for 1 in each.
override HOLDS_CODES: bool;
override CODE_OF_ONE: vec4<f32>;
override HOLDS_SRGB: bool;

// Whether texels are loaded through a sampler: see `load_by_sampler`.
override LOADS_BY_SAMPLER: bool;
// Whether the routines guard themselves against NaN and denormals: see sampling/tame.wgsl.
override TAMES_FLOATS: bool;

// Whether the access has a sampler. The rest of this group is given only if it has.
override HAS_SAMPLER: bool;
// VkFilter: whether magnification and minification are linear.
override MAG_LINEAR: bool;
override MIN_LINEAR: bool;
// Whether there is more than one level to choose from, and whether two are blended.
override HAS_MIPMAPS: bool;
override MIPMAP_LINEAR: bool;
override ANISOTROPIC: bool;
override UNNORMALIZED: bool;
// The VkSamplerAddressMode of each axis, and whether any of them repeats or has a border.
override ADDRESS_MODES: vec3<u32>;
override ANY_REPEAT: bool;
override ANY_BORDER: bool;
// Whether one gather loads four texels: see `gather_texture_texels`.
override GATHERS_TEXELS: bool;
// Whether the shader gives texel offsets.
override HAS_OFFSETS: bool;
// Whether each texel is compared with a reference, by which VkCompareOp, and whether the format is unorm.
override COMPARES_TEXELS: bool;
override TEXEL_COMPARE_OP: u32;
override CLAMPS_REFERENCE: bool;

// For a storage image or a texel buffer: its format, and the bytes from one texel to the next.
override STORED_FORMAT: ColorFormat;
override TEXEL_STRIDE: u32;
// Whether its buffer is bound for writing.
override BOUND_WRITABLE: bool;

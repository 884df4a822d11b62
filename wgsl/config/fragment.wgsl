// What the kernels that run a fragment shader are specialized for.
//
// The host gives each `override` its value when it composes a kernel, and so makes it a constant.

const PERSPECTIVE: u32 = 0u;
const LINEAR: u32 = 1u;
const FLAT: u32 = 2u;

// One component of a shader's input.
struct Varying {
    input_word: u32,
    vertex_word: u32,
    interpolation: u32,
    centroid: bool,
}

// Whether the draw has a fragment shader at all.
override FRAGMENT_SHADER: bool;
// Whether the tests run before the shader, because it asks for that or because the order cannot show.
override EARLY_TESTS: bool;
// Whether the shader is compiled once for each of four pixels: see cpu/shade_pixels.wgsl.
override SHADES_TOGETHER: bool;
// The same for four stamps: see cpu/subgroup/draw_half.wgsl.
override UNROLLS_STAMPS: bool;

// Whether the shader's depth and sample mask take effect, and whether it reads its position.
override REPLACES_DEPTH: bool;
override WRITES_SAMPLE_MASK: bool;
override READS_POSITION: bool;
// Whether it calls any of the `interpolateAt…` functions.
override INTERPOLATES_AT: bool;
// Whether anything needs the weights of the vertices, or the primitive's depth, at a pixel.
override INTERPOLATES: bool;
override NEEDS_DEPTH_PLANE: bool;

// Each component of the shader's inputs. The capacity is that count, but at least 1.
override VARYING_COUNT: u32;
override VARYING_CAPACITY: u32;
override VARYINGS: array<Varying, VARYING_COUNT>;

// Whether the stored colour is read, and whether every equation and write mask is allowed for.
override BLENDS: bool;
override ANY_BLEND: bool;

// Whether the draws run the stencil test.
override STENCIL_TESTED: bool;
// Whether the shader can discard samples, and whether it must know which of a pixel's samples are covered.
override DROPS_SAMPLES: bool;
override NEEDS_COVERAGE: bool;
// Whether it writes to storage, and so must run for every fragment that the tests have not yet removed.
override WRITES_MEMORY: bool;
// Whether it runs once for each sample, and not once for each pixel.
override SHADES_SAMPLES: bool;

// Whether an occlusion query is active.
override QUERY: bool;
// Whether the kernel notes what it does, for `Device::explain`.
override EXPLAIN: bool;

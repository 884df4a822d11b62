// What the vertex and setup kernels are specialized for.
//
// The host gives each `override` its value when it composes a kernel, and so makes it a constant.

// How one of the vertex shader's inputs is stored: see vertex_fetch.wgsl.
struct AttributeFormat {
    buffer: u32,
    encoding: u32,
    // The lowest bit of each component, and its bits. A component that the format lacks has none.
    offsets: vec4<u32>,
    widths: vec4<u32>,
}

// Whether an index can restart a strip or fan.
override RESTARTS: bool;

// Whether the setup kernel is for filled triangles. Otherwise it is for lines, points and outlines.
override FILLED: bool;
// Whether it heeds clip distances, cull distances, the viewport index and the layer.
override READS_OUTPUTS: bool;

// The vertex shader's inputs, in the order of their locations, and how many buffers they lie in.
override ATTRIBUTE_COUNT: u32;
override ATTRIBUTES: array<AttributeFormat, ATTRIBUTE_COUNT>;
override VERTEX_BUFFERS: u32;

// The texels of a shaded vertex. A fragment kernel counts only as far as the last that it reads.
override VERTEX_TEXELS: u32;
// For each word of those texels, the word of the shader's outputs that it comes from. A word past its end gives 0.
override OUTPUT_WORDS: array<vec4<u32>, VERTEX_TEXELS>;

// Which of restart_scan.wgsl's three dispatches this is, and the corners of a primitive.
override PHASE: u32;
override CORNERS: u32;
// Whether some vertex binding has a divisor other than 1.
override HAS_DIVISORS: bool;

// What a kernel knows of the user's shader that is linked into it.
//
// The host gives each `override` its value when it composes a kernel, and so makes it a constant.

// The lengths of `shader_in` and `shader_out`, and the texels of push constants that the shader reads.
override SHADER_IN_WORDS: u32;
override SHADER_OUT_WORDS: u32;
override PUSH_TEXELS: u32;
// The length of `inline_words`, which is at least 1.
override INLINE_WORDS: u32;

// Where each built-in input lies in `shader_in`. From IN_LOCATIONS on, each other input has four words.
override IN_VERTEX_INDEX: u32;
override IN_INSTANCE_INDEX: u32;
override IN_BASE_VERTEX: u32;
override IN_BASE_INSTANCE: u32;
override IN_DRAW_INDEX: u32;
override IN_POSITION: u32;
override IN_FRONT_FACING: u32;
override IN_PRIMITIVE_INDEX: u32;
override IN_SAMPLE_MASK: u32;
override IN_SAMPLE_INDEX: u32;
override IN_SAMPLE_POSITION: u32;
override IN_POINT_COORD: u32;
override IN_LOCATIONS: u32;

// Whether it reads the view index, and where that lies in `push_words`.
override READS_VIEW_INDEX: bool;
override VIEW_INDEX_WORD: u32;
// Where each built-in output lies in `shader_out`.
override OUT_FRAG_DEPTH: u32;
override OUT_SAMPLE_MASK: u32;

// Whether the shader has loops, and after how many rounds of them one run is stopped.
override SHADER_LOOPS: bool;
override MAX_LOOP_ROUNDS: u32;

// Whether it takes derivatives, and whether any of them in a loop, so that a quad's pixels run it in step.
override DERIVATIVES: bool;
override QUAD_IN_STEP: bool;
// Whether it writes to buffers or images.
override SHADER_WRITES_MEMORY: bool;

// For each texel of the copied uniform blocks that it reads: which of the blocks it is in, and where.
override INLINED_TEXEL_COUNT: u32;
override INLINED_TEXELS: array<vec2<u32>, INLINED_TEXEL_COUNT>;

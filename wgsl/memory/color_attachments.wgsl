// The colour attachments that the shader writes. WebGPU has no arrays of buffers, so each has a name. A
// kernel names them by constants, and so only one of these branches is compiled.

import package::config::color_outputs::OUTPUT_COUNT;

@group(0) @binding(24) var<storage, read_write> color_0: array<u32>;
@group(0) @binding(25) var<storage, read_write> color_1: array<u32>;
@group(0) @binding(26) var<storage, read_write> color_2: array<u32>;
@group(0) @binding(27) var<storage, read_write> color_3: array<u32>;
@group(0) @binding(28) var<storage, read_write> color_4: array<u32>;
@group(0) @binding(29) var<storage, read_write> color_5: array<u32>;
@group(0) @binding(30) var<storage, read_write> color_6: array<u32>;
@group(0) @binding(31) var<storage, read_write> color_7: array<u32>;

fn load_color(buffer: u32, word: u32) -> u32 {
    @if(OUTPUT_COUNT > 0) if buffer == 0u { return color_0[word]; }
    @if(OUTPUT_COUNT > 1) if buffer == 1u { return color_1[word]; }
    @if(OUTPUT_COUNT > 2) if buffer == 2u { return color_2[word]; }
    @if(OUTPUT_COUNT > 3) if buffer == 3u { return color_3[word]; }
    @if(OUTPUT_COUNT > 4) if buffer == 4u { return color_4[word]; }
    @if(OUTPUT_COUNT > 5) if buffer == 5u { return color_5[word]; }
    @if(OUTPUT_COUNT > 6) if buffer == 6u { return color_6[word]; }
    @if(OUTPUT_COUNT > 7) if buffer == 7u { return color_7[word]; }
    return 0u;
}

fn store_color(buffer: u32, word: u32, value: u32) {
    @if(OUTPUT_COUNT > 0) if buffer == 0u { color_0[word] = value; }
    @if(OUTPUT_COUNT > 1) if buffer == 1u { color_1[word] = value; }
    @if(OUTPUT_COUNT > 2) if buffer == 2u { color_2[word] = value; }
    @if(OUTPUT_COUNT > 3) if buffer == 3u { color_3[word] = value; }
    @if(OUTPUT_COUNT > 4) if buffer == 4u { color_4[word] = value; }
    @if(OUTPUT_COUNT > 5) if buffer == 5u { color_5[word] = value; }
    @if(OUTPUT_COUNT > 6) if buffer == 6u { color_6[word] = value; }
    @if(OUTPUT_COUNT > 7) if buffer == 7u { color_7[word] = value; }
}

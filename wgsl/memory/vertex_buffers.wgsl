// The vertex buffers that the shader reads. WebGPU has no arrays of buffers, so each has a name. A kernel
// names them by constants, and so only one of these branches is compiled.

import package::config::geometry::VERTEX_BUFFERS;

@group(0) @binding(32) var<storage, read> vertex_buffer_0: array<u32>;
@group(0) @binding(33) var<storage, read> vertex_buffer_1: array<u32>;
@group(0) @binding(34) var<storage, read> vertex_buffer_2: array<u32>;
@group(0) @binding(35) var<storage, read> vertex_buffer_3: array<u32>;
@group(0) @binding(36) var<storage, read> vertex_buffer_4: array<u32>;
@group(0) @binding(37) var<storage, read> vertex_buffer_5: array<u32>;
@group(0) @binding(38) var<storage, read> vertex_buffer_6: array<u32>;
@group(0) @binding(39) var<storage, read> vertex_buffer_7: array<u32>;
@group(0) @binding(40) var<storage, read> vertex_buffer_8: array<u32>;
@group(0) @binding(41) var<storage, read> vertex_buffer_9: array<u32>;
@group(0) @binding(42) var<storage, read> vertex_buffer_10: array<u32>;
@group(0) @binding(43) var<storage, read> vertex_buffer_11: array<u32>;
@group(0) @binding(44) var<storage, read> vertex_buffer_12: array<u32>;
@group(0) @binding(45) var<storage, read> vertex_buffer_13: array<u32>;
@group(0) @binding(46) var<storage, read> vertex_buffer_14: array<u32>;
@group(0) @binding(47) var<storage, read> vertex_buffer_15: array<u32>;

fn load_vertex_buffer(buffer: u32, word: u32) -> u32 {
    @if(VERTEX_BUFFERS > 0) if buffer == 0u { return vertex_buffer_0[word]; }
    @if(VERTEX_BUFFERS > 1) if buffer == 1u { return vertex_buffer_1[word]; }
    @if(VERTEX_BUFFERS > 2) if buffer == 2u { return vertex_buffer_2[word]; }
    @if(VERTEX_BUFFERS > 3) if buffer == 3u { return vertex_buffer_3[word]; }
    @if(VERTEX_BUFFERS > 4) if buffer == 4u { return vertex_buffer_4[word]; }
    @if(VERTEX_BUFFERS > 5) if buffer == 5u { return vertex_buffer_5[word]; }
    @if(VERTEX_BUFFERS > 6) if buffer == 6u { return vertex_buffer_6[word]; }
    @if(VERTEX_BUFFERS > 7) if buffer == 7u { return vertex_buffer_7[word]; }
    @if(VERTEX_BUFFERS > 8) if buffer == 8u { return vertex_buffer_8[word]; }
    @if(VERTEX_BUFFERS > 9) if buffer == 9u { return vertex_buffer_9[word]; }
    @if(VERTEX_BUFFERS > 10) if buffer == 10u { return vertex_buffer_10[word]; }
    @if(VERTEX_BUFFERS > 11) if buffer == 11u { return vertex_buffer_11[word]; }
    @if(VERTEX_BUFFERS > 12) if buffer == 12u { return vertex_buffer_12[word]; }
    @if(VERTEX_BUFFERS > 13) if buffer == 13u { return vertex_buffer_13[word]; }
    @if(VERTEX_BUFFERS > 14) if buffer == 14u { return vertex_buffer_14[word]; }
    @if(VERTEX_BUFFERS > 15) if buffer == 15u { return vertex_buffer_15[word]; }
    return 0u;
}

// The instructions that are too slow to work out unless they are asked for. Their numbers follow arithmetic.wgsl's.
//
// These are the bindings that setup and binning have, seen as plain words. Binning reads the primitives and no
// vertex, so for it the host binds the two textures the other way round.

import package::config::geometry::RESTARTS;
import package::geometry::index_fetch::indices;
import package::interpreter::arithmetic::JUMP;
import package::math::bits::word_of;
import package::memory::draw_table::draw_table;
import package::memory::texels::{primitives_out, vertices_in};
import package::schedule::dispatch_sizes::dispatch_sizes;

// As much of `Params` as those passes read, which is all but the colour attachments' pitches.
const PARAMETER_TEXELS: u32 = 15u;

@group(0) @binding(0) var<uniform> parameter_texels: array<vec4<u32>, PARAMETER_TEXELS>;
@group(0) @binding(3) var<storage, read_write> scratch_words: array<atomic<u32>>;
@group(0) @binding(5) var<storage, read> restart_words: array<u32>;

const DIVIDE: u32 = JUMP + 1u;
const LOAD_PARAMETER: u32 = JUMP + 2u;
// Word c of the texel at (a, b).
const LOAD_TABLE: u32 = JUMP + 3u;
const LOAD_GEOMETRY: u32 = JUMP + 4u;
// These reach word a of a buffer, with the value b.
const LOAD_INDICES: u32 = JUMP + 5u;
const LOAD_RESTARTS: u32 = JUMP + 6u;
const LOAD_SCRATCH: u32 = JUMP + 7u;
const STORE_SCRATCH: u32 = JUMP + 8u;
const ADD_TO_SCRATCH: u32 = JUMP + 9u;
const RAISE_SCRATCH: u32 = JUMP + 10u;
const RAISE_DISPATCH_SIZE: u32 = JUMP + 11u;
// A texel takes two instructions to store: one holds three of its words, and the next has the place and the fourth.
const HOLD_WORDS: u32 = JUMP + 12u;
const STORE_TEXEL: u32 = JUMP + 13u;

fn access_memory(op: u32, operands: vec3<u32>, held: ptr<function, vec3<u32>>) -> u32 {
    let a = operands.x;
    let b = operands.y;
    var result = 0u;
    if op == DIVIDE { result = a / b; }
    if op == LOAD_PARAMETER { result = parameter_texels[a / 4u][a % 4u]; }
    if op == LOAD_TABLE { result = word_of(textureLoad(draw_table, operands.xy), operands.z); }
    if op == LOAD_GEOMETRY { result = word_of(textureLoad(vertices_in, operands.xy), operands.z); }
    if op == LOAD_INDICES { result = indices[a]; }
    @if(RESTARTS) if op == LOAD_RESTARTS { result = restart_words[a]; }
    if op == STORE_SCRATCH { atomicStore(&scratch_words[a], b); }
    // Each access to a buffer takes long to compile. A load has b = 0, and so can share this one.
    if (op == LOAD_SCRATCH) | (op == ADD_TO_SCRATCH) { result = atomicAdd(&scratch_words[a], b); }
    if op == RAISE_SCRATCH { atomicMax(&scratch_words[a], b); }
    if op == RAISE_DISPATCH_SIZE { atomicMax(&dispatch_sizes[a], b); }
    if op == STORE_TEXEL { textureStore(primitives_out, operands.xy, vec4(*held, operands.z)); }
    *held = select(*held, operands, op == HOLD_WORDS);
    return result;
}

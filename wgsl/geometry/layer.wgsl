// The viewport and the layer that a vertex shader chooses for a primitive, at its provoking vertex.

import package::memory::texels::vertex_word;

// `word` is where the choice lies in the vertex, or 0 if the shader makes none. Vulkan leaves a choice that is
// not below `count` undefined: here it is 0.
fn chosen_index(address: u32, word: u32, count: u32) -> u32 {
    let index = vertex_word(address, word);
    return select(0u, index, (word != 0u) & (index < count));
}

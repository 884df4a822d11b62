// Clears an attachment, or one aspect of it.

// import transfer

@compute @workgroup_size(TRANSFER_WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= params.width {
        return;
    }
    let at = id.y * params.destination_pitch + 4u * id.x;
    var words = params.pattern;
    if any(params.kept_bits != vec4(0u)) {
        let stored = vec4(destination[at], destination[at + 1u], destination[at + 2u], destination[at + 3u]);
        words = (words & ~params.kept_bits) | (stored & params.kept_bits);
    }
    destination[at] = words.x;
    destination[at + 1u] = words.y;
    destination[at + 2u] = words.z;
    destination[at + 3u] = words.w;
}

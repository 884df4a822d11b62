// The shaders of a scene that binds none of its own. Each entry point fetches and passes on only what
// its kind of draw needs.

// Off for a draw without a transform, so that its positions arrive bit for bit.
override TRANSFORM: bool = false;

struct Draw {
    // Never pushed. If a scene's own fragment shader reads push constants and the scene pushes none, it
    // finds these bytes unset and is refused. It would otherwise silently read the colour.
    unused: mat3x4f,
    color: vec4f,
    rows: mat4x4f,
}

var<immediate> draw: Draw;

struct Colored {
    @builtin(position) position: vec4f,
    @location(0) color: vec4f,
}

fn to_clip_space(position: vec4f) -> vec4f {
    if TRANSFORM {
        return position * draw.rows;
    }
    return position;
}

@vertex
fn position_only(@location(0) position: vec4f) -> @builtin(position) vec4f {
    return to_clip_space(position);
}

@vertex
fn with_draw_color(@location(0) position: vec4f) -> Colored {
    return Colored(to_clip_space(position), draw.color);
}

@vertex
fn with_vertex_color(@location(0) position: vec4f, @location(1) color: vec4f) -> Colored {
    return Colored(to_clip_space(position), color);
}

// Reads no push constants.
@vertex
fn pass_through(@location(0) position: vec4f, @location(1) color: vec4f) -> Colored {
    return Colored(position, color);
}

// The same, for a draw that has no use for a colour.
@vertex
fn pass_position(@location(0) position: vec4f) -> @builtin(position) vec4f {
    return position;
}

@fragment
fn draw_color() -> @location(0) vec4f {
    return draw.color;
}

@fragment
fn interpolated_color(@location(0) color: vec4f) -> @location(0) vec4f {
    return color;
}

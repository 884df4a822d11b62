// The derivatives of a product of whole numbers are exact, and differ from quad to quad.
@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let product = floor(position.x) * floor(position.y);
    return vec4(dpdxFine(product) / 32.0, dpdyFine(product) / 32.0, 0.25, 1.0);
}

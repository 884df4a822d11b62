// For a pass that draws only depth.

@fragment
fn main() {}

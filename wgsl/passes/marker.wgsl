// Does nothing. It keeps a pass that is only there for its timestamps from being empty.

@compute @workgroup_size(1)
fn main() {}

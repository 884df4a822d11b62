//! A triangle rasterizer in WGSL compute passes.

//! Descriptors and samplers. Derivatives are tested in `shaders/derivatives.rs`.

mod aliases;
mod blocks;
mod images;
mod model;
mod own_sampler;
mod stored;

pub use images::glsl;

//! The integration tests: one binary, a module a feature.

mod assembly;
mod at_the_limits;
mod big_work;
mod blending;
#[cfg(feature = "cli")]
mod cli;
mod clipping;
mod common;
mod compute;
mod conformance;
mod coverage;
mod depth_bias;
mod depth_bounds;
mod depth_clamp;
mod depth_clip;
mod depth_test;
mod draw_order;
mod explain;
mod faults;
mod fuzz;
mod glsl;
mod golden;
#[cfg(feature = "scene")]
mod golden_images;
mod images;
mod interpolation;
mod kernel_variants;
mod misuse;
mod multisampling;
#[cfg(feature = "native")]
mod native;
mod passes;
mod queries;
mod reference;
mod released_api;
mod reproducible;
mod sampling;
#[cfg(feature = "scene")]
mod scene;
mod scheduling;
mod shaders;
mod shading_paths;
mod state;
mod stencil;
mod textures;
mod valid_usage;
mod vertex_input;
mod wgpu_app;

//! The integration tests: one binary, a module a feature.

mod clipping;
mod common;
mod coverage;
mod depth_bias;
mod depth_bounds;
mod depth_clamp;
mod depth_clip;
mod depth_test;
mod draw_order;
mod golden;
#[cfg(feature = "native")]
mod native;
#[cfg(feature = "scene")]
mod scene;
mod shaders;
mod textures;

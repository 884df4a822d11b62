//! zraster against whichever Vulkan driver this process sees, under the validation layer.
//!
//! Where the driver lacks a feature, a test asserts that it is refused by name.

mod assembly;
mod check;
mod color;
mod commands;
mod descriptors;
mod fragment_tests;
mod images;
mod limits;
mod pipelines;
mod primitives;
mod random;
mod replay;

use std::sync::LazyLock;

use zraster::CommandBuffer;
use zraster::native::{self, Features, Replay};

use crate::common::device;

pub fn driver() -> &'static native::Device {
    static DRIVER: LazyLock<native::Device> =
        LazyLock::new(|| native::Device::with_validation(device()).unwrap());
    &DRIVER
}

pub fn has(feature: Features) -> bool {
    driver().adapter().features.contains(feature)
}

/// Tests share the driver, so an error may come from one that runs beside this one.
#[track_caller]
pub fn assert_valid() {
    let errors = driver().take_validation_errors();
    assert!(errors.is_empty(), "the validation layer reports:\n{}", errors.join("\n"));
}

/// Prepares the commands, and submits them once.
#[track_caller]
pub fn replay(commands: &CommandBuffer) -> Replay {
    let replay = driver().prepare(commands).unwrap();
    assert_valid();
    replay.submit().unwrap();
    assert_valid();
    replay
}

#[track_caller]
pub fn assert_unsupported(commands: &CommandBuffer, feature: &str) {
    match driver().prepare(commands) {
        Err(native::Error::Unsupported { needs, .. }) => assert!(needs.contains(feature), "{needs}"),
        other => panic!("expected a refusal for want of {feature}, and got {other:?}"),
    }
    assert_valid();
}

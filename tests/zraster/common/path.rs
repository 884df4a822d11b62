//! Which path a test's draws should take, and a submission that holds them to it.

use zraster::{CommandBuffer, Device, FrameStatistics, RenderPath};

/// The path that the device's options name, or else `ZRASTER_PATH`.
fn named_path(device: &Device) -> Option<RenderPath> {
    let options = device.options();
    if options == options.fast_paths(false) {
        return Some(RenderPath::General);
    }
    let paths = || RenderPath::ALL.iter().copied().chain([RenderPath::Fastest]);
    paths()
        .find(|path| options == options.render_path(*path))
        .or_else(|| paths().find(|path| std::env::var("ZRASTER_PATH").is_ok_and(|name| name == path.name())))
}

pub fn is_software(device: &Device) -> bool {
    device.adapter_info().device_type == wgpu::DeviceType::Cpu
}

pub fn starts_on_general_path(device: &Device) -> bool {
    is_software(device) && named_path(device).is_none()
}

/// The path that is named, or else the one that the adapter's type ends on.
pub fn expected_path(device: &Device) -> RenderPath {
    let fastest = if is_software(device) { RenderPath::Cpu } else { RenderPath::Gpu };
    named_path(device).filter(|path| *path != RenderPath::Fastest).unwrap_or(fastest)
}

/// A handle that takes the expected path from its first frame on, for tests that count that path's work.
pub fn settled(device: &Device) -> Device {
    device.with_options(device.options().render_path(expected_path(device)))
}

/// Submits commands that `device` began. Any pixel that they draw must come from the expected path, or from the one
/// that a software adapter starts on.
#[track_caller]
pub fn submit(device: &Device, commands: &CommandBuffer) -> FrameStatistics {
    let (statistics, expected) = (device.submit_with_statistics(commands).unwrap(), expected_path(device));
    let may_start = starts_on_general_path(device);
    let is_allowed = |path: &RenderPath| *path == expected || (may_start && *path == RenderPath::General);
    assert!(statistics.paths.iter().all(is_allowed), "not the {expected} path: {statistics}");
    statistics
}

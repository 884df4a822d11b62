//! Which path a test's draws should take, and a submission that holds them to it.

use zraster::{CommandBuffer, Device, FrameStatistics, RenderPath};

/// The path that the device's options name, or else `ZRASTER_PATH`, or else the one for the adapter's type.
pub fn expected_path(device: &Device) -> RenderPath {
    let options = device.options();
    if options == options.fast_paths(false) {
        return RenderPath::General;
    }
    let paths = || RenderPath::ALL.iter().copied();
    let is_software = device.adapter_info().device_type == wgpu::DeviceType::Cpu;
    paths()
        .find(|path| options == options.render_path(*path))
        .or_else(|| paths().find(|path| std::env::var("ZRASTER_PATH").is_ok_and(|name| name == path.name())))
        .unwrap_or(if is_software { RenderPath::Cpu } else { RenderPath::Gpu })
}

/// Submits commands that `device` began. Any pixel that they draw must come from the expected path.
#[track_caller]
pub fn submit(device: &Device, commands: &CommandBuffer) -> FrameStatistics {
    let (statistics, expected) = (device.submit_with_statistics(commands).unwrap(), expected_path(device));
    assert!(statistics.paths.iter().all(|path| *path == expected), "not the {expected} path: {statistics}");
    statistics
}

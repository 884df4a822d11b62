//! `zraster adapters`.

use zraster::native::{self, Features};
use zraster::{Device, DynamicState, wgpu};

use crate::failure::{Result, Verdict, print};

/// The controls that a replay can use: a name, the feature that it needs, and its dynamic state.
const CONTROLS: [(&str, Features, DynamicState); 5] = [
    ("depth clamp", Features::DEPTH_CLAMP, DynamicState::DEPTH_CLAMP_ENABLE),
    ("depth clip", Features::DEPTH_CLIP_ENABLE, DynamicState::DEPTH_CLIP_ENABLE),
    ("negative one to one", Features::DEPTH_CLIP_CONTROL, DynamicState::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE),
    ("depth clamp range", Features::DEPTH_CLAMP_CONTROL, DynamicState::DEPTH_CLAMP_RANGE),
    ("depth bounds", Features::DEPTH_BOUNDS, DynamicState::DEPTH_BOUNDS),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// Test what the reproducible mode assumes of the adapter in use, and print a digest to compare with other machines
    #[arg(long)]
    check: bool,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    if !arguments.check {
        return list().map(|()| Verdict::Done);
    }
    let device = Device::new()?;
    let info = device.adapter_info();
    print(format_args!("{} ({}, {})", info.name, info.backend, info.driver_info))?;
    let report = zraster::reproducible::check(&device)?;
    print(&report)?;
    Ok(if report.holds() { Verdict::Done } else { Verdict::Different })
}

fn list() -> Result<()> {
    let chosen = Device::new();
    let descriptor = wgpu::InstanceDescriptor {
        flags: wgpu::InstanceFlags::empty(),
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    };
    let adapters =
        pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(wgpu::Backends::all()));
    let drivers = native::adapters().unwrap_or_default();

    for info in adapters.iter().map(wgpu::Adapter::get_info) {
        let in_use = chosen.as_ref().is_ok_and(|device| *device.adapter_info() == info);
        print(format_args!("{}{}", info.name, if in_use { "  [in use]" } else { "" }))?;
        row("back end", &format!("{} ({:?})", info.backend, info.device_type))?;
        row("driver", format!("{} {}", info.driver, info.driver_info).trim())?;
        let is_vulkan = info.backend == wgpu::Backend::Vulkan;
        match drivers.iter().find(|driver| is_vulkan && driver.name == info.name) {
            Some(driver) => describe(driver)?,
            None => row("native replay", "none; it needs Vulkan 1.3")?,
        }
        print("")?;
    }
    chosen?;
    print("zraster itself has every control, static and dynamic, on every adapter.")
}

fn describe(driver: &native::Adapter) -> Result<()> {
    print("  The native driver has:")?;
    for (name, feature, state) in CONTROLS {
        let support = match (driver.features.contains(feature), driver.dynamic_states.contains(state)) {
            (false, _) => "no",
            (true, false) => "static",
            (true, true) => "static and dynamic",
        };
        row(name, support)?;
    }
    let formats = Vec::from_iter(driver.depth_formats.iter().map(|format| format!("{format:?}")));
    row("depth formats", &formats.join(", "))?;
    row("subpixel bits", &driver.subpixel_bits.to_string())?;
    let lacking =
        Vec::from_iter(driver.features.complement().iter_names().map(|(name, _)| name.to_lowercase()));
    row("missing features", &if lacking.is_empty() { "none".to_owned() } else { lacking.join(", ") })
}

fn row(name: &str, value: &str) -> Result<()> {
    print(format_args!("  {name:21}{value}"))
}

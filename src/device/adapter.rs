//! Choosing and opening an adapter.

use crate::error::{Error, Result};

pub(super) async fn open(welcome: wgpu::Features) -> Result<(wgpu::Device, wgpu::Queue)> {
    let adapter = choose().await?;
    if !adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS) {
        return Err(Error::NoAdapter(format!("{} has no compute shaders", adapter.get_info().name)));
    }
    // The adapter's own limits allow larger buffers, and more of them in users' shaders.
    let descriptor = wgpu::DeviceDescriptor {
        label: Some("zraster"),
        required_features: adapter.features() & welcome,
        required_limits: adapter.limits(),
        ..Default::default()
    };
    adapter.request_device(&descriptor).await.map_err(|error| Error::NoAdapter(error.to_string()))
}

/// wgpu's own helper panics when `WGPU_ADAPTER_NAME` matches nothing.
async fn choose() -> Result<wgpu::Adapter> {
    let defaults = wgpu::InstanceDescriptor {
        // The same in debug and release builds; WGPU_VALIDATION=1 turns the layers on.
        flags: wgpu::InstanceFlags::empty(),
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    };
    let instance = wgpu::Instance::new(defaults.with_env());
    let Ok(wanted) = std::env::var("WGPU_ADAPTER_NAME") else {
        let power_preference =
            wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
        let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        return instance
            .request_adapter(&options)
            .await
            .map_err(|_| Error::NoAdapter("none was found".into()));
    };
    let adapters = instance.enumerate_adapters(wgpu::Backends::all()).await;
    let names: Vec<String> = adapters.iter().map(|adapter| adapter.get_info().name).collect();
    match names.iter().position(|name| name.to_lowercase().contains(&wanted.to_lowercase())) {
        Some(index) => Ok(adapters[index].clone()),
        None => {
            Err(Error::NoAdapter(format!("WGPU_ADAPTER_NAME is {wanted:?}, and the adapters are {names:?}")))
        }
    }
}

/// Checks the limits that the engine's sizes take for granted.
pub(super) fn check_limits(limits: &wgpu::Limits) -> Result<()> {
    let needs: [(&str, u64, u64); 7] = [
        ("max_storage_textures_per_shader_stage", limits.max_storage_textures_per_shader_stage.into(), 4),
        ("max_texture_dimension_2d", limits.max_texture_dimension_2d.into(), 4096),
        ("max_storage_buffers_per_shader_stage", limits.max_storage_buffers_per_shader_stage.into(), 8),
        ("max_storage_buffer_binding_size", limits.max_storage_buffer_binding_size, 128 << 20),
        ("max_buffer_size", limits.max_buffer_size, 128 << 20),
        ("max_compute_workgroup_size_x", limits.max_compute_workgroup_size_x.into(), 64),
        ("max_compute_workgroups_per_dimension", limits.max_compute_workgroups_per_dimension.into(), 65535),
    ];
    match needs.into_iter().find(|(_, value, needed)| value < needed) {
        Some((name, value, needed)) => {
            Err(Error::NoAdapter(format!("the device's {name} is {value}, and zraster needs {needed}")))
        }
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// wgpu raises a device's limits to the defaults where it can, so no adapter here gives such a device.
    #[test]
    fn a_limit_that_is_too_low_is_named() {
        let enough = wgpu::Limits::default();
        assert!(check_limits(&enough).is_ok());
        for (limits, name) in [
            (wgpu::Limits { max_storage_textures_per_shader_stage: 2, ..enough }, "max_storage_textures"),
            (wgpu::Limits { max_texture_dimension_2d: 2048, ..enough }, "max_texture_dimension_2d"),
        ] {
            let error = check_limits(&limits).unwrap_err();
            assert!(matches!(&error, Error::NoAdapter(cause) if cause.contains(name)), "{error}");
        }
    }
}

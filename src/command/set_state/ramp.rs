// The scene of the examples in depth.rs, which include this file.

/// Draws four pixels whose z is -0.25, 0.25, 0.75 and 1.25 over a stored depth of 0.5, with the state that
/// `set_state` sets and a depth test that always passes. Returns the depth of each pixel that was drawn.
fn ramp(set_state: impl FnOnce(&mut CommandEncoder) -> Result<()>) -> Result<Vec<Option<f32>>> {
    const SHADER: &str = "
        @vertex fn main(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
            let corner = vec2f(vec2(index % 2, index / 2)) * 4.0 - 1.0;
            return vec4(corner, corner.x + 0.5, 1.0);
        }";
    let device = Device::new()?;
    let depth = device.create_image(Format::D32Sfloat, 4, 1)?;
    let mut cmd = device.begin_commands();
    cmd.begin_rendering(&RenderingInfo::new().clear_depth_only(&depth, 0.5))?;
    cmd.bind_shaders(&ShaderModule::from_wgsl("ramp.wgsl", SHADER)?.vertex()?, None)?;
    cmd.set_default_state();
    cmd.set_depth_compare_op(CompareOp::Always);
    set_state(&mut cmd)?;
    cmd.draw(0..3, 0..1)?;
    cmd.end_rendering()?;
    device.submit(&cmd.end()?)?;
    Ok(depth.read()?.depth()?.into_iter().map(|depth| (depth != 0.5).then_some(depth)).collect())
}

//! One frame under the five depth controls.

use glam::camera::rh::proj::vulkan::perspective;
use zraster::{
    ColorBlendEquation, CommandBuffer, CommandEncoder, CompareOp, DepthClampRange, Device, Format, Image,
    LoadOp, RenderingInfo, Result, ShaderInfo, Viewport,
};

use crate::common::{self, Boxes, SKY, look};

pub const CONTROLS: [&str; 5] = ["clamp", "clip", "[-1,1]", "user range", "bounds"];

/// Whether each of [`CONTROLS`] is on.
pub type Controls = [bool; 5];

pub struct Renderer {
    pub device: Device,
    pub color: Image,
    depth: Image,
    boxes: Boxes,
}

impl Renderer {
    pub fn new(device: Device, format: Format, [width, height]: [u32; 2]) -> Result<Self> {
        let (color, depth) = (
            device.create_image(format, width, height)?,
            device.create_image(Format::D32Sfloat, width, height)?,
        );
        Ok(Self {
            boxes: Boxes::new(&device, &common::colonnade(3.0), include_str!("shader.wgsl"))?,
            device,
            color,
            depth,
        })
    }

    /// The near and far planes both cut the scene.
    pub fn record(
        &self,
        [clamp, clip, negative_one_to_one, user_range, bounds]: Controls,
    ) -> Result<CommandBuffer> {
        let [width, height] = self.color.extent();
        let camera = perspective(0.9, width as f32 / height as f32, 6.0, 19.0)
            * look([1.0, 3.5, 6.5], [0.0, 1.0, -4.0]);
        let mut cmd = self.device.begin_commands();
        cmd.begin_rendering(
            &RenderingInfo::new().clear_color(&self.color, SKY).clear_depth_only(&self.depth, 1.0),
        )?;
        self.boxes.bind(&mut cmd, Some("lit"), camera)?;
        cmd.set_viewport(Viewport::new(width, height).with_depth(0.25, 0.75))?;
        cmd.set_depth_compare_op(CompareOp::LessOrEqual);
        cmd.set_depth_clamp_enable(clamp);
        cmd.set_depth_clip_enable(clip);
        cmd.set_depth_clip_negative_one_to_one(negative_one_to_one);
        cmd.set_depth_clamp_range(if user_range {
            DepthClampRange::UserDefined { min: 0.4, max: 0.65 }
        } else {
            DepthClampRange::Viewport
        })?;
        self.boxes.draw(&mut cmd)?;
        if bounds {
            self.bind_overlay(&mut cmd, "tint")?;
            cmd.set_depth_bounds_test_enable(true);
            cmd.set_depth_bounds(0.5, 0.62)?;
            cmd.draw(0..3, 0..1)?;
        }
        cmd.end_rendering()?;

        cmd.begin_rendering(&RenderingInfo::new().color(&self.color, LoadOp::Load))?;
        self.bind_overlay(&mut cmd, "contours")?;
        cmd.bind_texture(0, 0, &self.depth)?;
        cmd.draw(0..3, 0..1)?;
        cmd.end_rendering()?;
        cmd.end()
    }

    fn bind_overlay(&self, cmd: &mut CommandEncoder, fragment: &str) -> Result<()> {
        cmd.bind_shaders(
            &self.boxes.shader(ShaderInfo::vertex(), "cover")?,
            Some(&self.boxes.shader(ShaderInfo::fragment(), fragment)?),
        )?;
        cmd.set_default_state();
        cmd.set_depth_test_enable(false);
        cmd.set_color_blend_enable(0, true)?;
        cmd.set_color_blend_equation(0, ColorBlendEquation::ADDITIVE)
    }
}

#[test]
fn each_control_changes_the_frame() -> Result<()> {
    let renderer = Renderer::new(Device::new()?, Format::B8G8R8A8Srgb, common::EXTENT)?;
    let draw = |controls: Controls| {
        renderer.device.submit(&renderer.record(controls)?)?;
        renderer.color.read()
    };
    let clamped = [true, false, false, false, false];
    for (control, name) in CONTROLS.iter().enumerate() {
        let switched = std::array::from_fn(|index| clamped[index] != (index == control));
        assert!(draw(switched)? != draw(clamped)?, "{name}");
    }
    common::picture::assert_matches(&draw([true, false, false, false, true])?.to_rgba8()?, "window");
    Ok(())
}

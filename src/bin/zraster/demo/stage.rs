//! Draws one panel of the demo.

use glam::{Vec3, vec3};
use zraster::{
    BlendFactor, BlendOp, ColorBlendEquation, CommandEncoder, CompareOp, DepthBias, Device, Filter, Format,
    Image, LoadOp, Pixels, RenderingInfo, Result, SampleCount, Sampler, Shader, Viewport,
};

use super::geometry::Geometry;
use super::panel::{FAR_LIMIT, IN_BOUNDS, NEAR_LIMIT, PANEL, Panel};
use crate::lit::{self, BACKDROP, Camera, Model};

/// Narrower than 0 to 1, so that a depth that was clamped differs from one that was merely not clipped.
pub const VIEWPORT_DEPTH: [f32; 2] = [0.25, 0.75];
const SHADOW_MAP_SIZE: u32 = 1536;
const TO_SUN: Vec3 = vec3(-0.62, 0.72, 0.42);

/// What all the panels share: the scene, its shadow map and its shaders.
pub struct Stage {
    device: Device,
    model: Model,
    shadow_map: Image,
    lit: (Shader, Option<Shader>),
    tint: (Shader, Option<Shader>),
}

impl Stage {
    /// Uploads the scene and draws its shadow map.
    pub fn new(device: Device) -> Result<Self> {
        let camera = Camera {
            eye: vec3(1.5, 2.3, 5.6),
            target: vec3(0.0, 0.75, -2.0),
            vertical_angle: 0.68,
            aspect: PANEL[0] as f32 / PANEL[1] as f32,
            planes: [4.15, 13.5],
        };
        let middle = vec3(0.0, 0.0, -6.5);
        let to_shadow_map = glam::camera::rh::proj::vulkan::orthographic(-11.0, 11.0, -9.0, 9.0, -12.0, 12.0)
            * glam::camera::rh::view::look_to_mat4(middle, -TO_SUN.normalize(), Vec3::Y);
        let Geometry { vertices, indices } = Geometry::new();
        let model = Model::new(&device, &vertices, &indices, &camera, TO_SUN, to_shadow_map)?;

        let shadow_map = device.create_image(Format::D32Sfloat, SHADOW_MAP_SIZE, SHADOW_MAP_SIZE)?;
        let mut cmd = device.begin_commands();
        cmd.begin_rendering(&RenderingInfo::new().clear_depth_only(&shadow_map, 1.0))?;
        cmd.set_default_state();
        cmd.set_depth_bias_enable(true);
        cmd.set_depth_bias(DepthBias { slope_factor: 1.5, ..DepthBias::default() })?;
        model.draw(&mut cmd, &lit::shaders("shadow_caster", None)?)?;
        cmd.end_rendering()?;
        device.submit(&cmd.end()?)?;

        let (lit, tint) =
            (lit::shaders("surface", Some("shadowed"))?, lit::shaders("whole_target", Some("tint"))?);
        Ok(Self { device, model, shadow_map, lit, tint })
    }

    /// Returns colour and depth.
    pub fn draw(&self, panel: &Panel) -> Result<[Pixels; 2]> {
        let [width, height] = PANEL;
        let image = |format, samples| self.device.create_multisampled_image(format, width, height, samples);
        let (color, depth) =
            (image(Format::R8G8B8A8Srgb, SampleCount::One)?, image(Format::D32Sfloat, SampleCount::One)?);
        let pass = RenderingInfo::new()
            .resolved_color(
                &image(color.format(), SampleCount::Four)?,
                LoadOp::Clear(BACKDROP.into()),
                &color,
            )
            .clear_depth_only(&image(depth.format(), SampleCount::Four)?, 1.0)
            .resolve_depth(&depth);

        let mut cmd = self.device.begin_commands();
        cmd.begin_rendering(&pass)?;
        cmd.set_default_state();
        cmd.set_viewport(Viewport::new(width, height).with_depth(VIEWPORT_DEPTH[0], VIEWPORT_DEPTH[1]))?;
        cmd.set_depth_compare_op(CompareOp::LessOrEqual);
        if panel.controls.depth_clamp {
            // Both sides of a flattened shape have one depth, so the depth test cannot hide the back.
            cmd.set_cull_mode(zraster::CullMode::Back);
        }
        panel.controls.set(&mut cmd)?;
        cmd.bind_texture(0, 1, &self.shadow_map)?;
        cmd.bind_sampler(0, 2, Sampler::new(Filter::Linear).compare_op(CompareOp::LessOrEqual))?;
        self.model.draw(&mut cmd, &self.lit)?;

        if panel.controls.depth_clamp {
            let [near, far] = panel.controls.depth_clamp_range.unwrap_or(VIEWPORT_DEPTH);
            self.tint(&mut cmd, [near, near], NEAR_LIMIT)?;
            self.tint(&mut cmd, [far, far], FAR_LIMIT)?;
        }
        if let Some(bounds) = panel.depth_bounds {
            self.tint(&mut cmd, bounds, IN_BOUNDS)?;
        }
        cmd.end_rendering()?;
        self.device.submit(&cmd.end()?)?;
        Ok([color.read()?, depth.read()?])
    }

    /// Tints the samples whose stored depth is within the bounds.
    fn tint(&self, cmd: &mut CommandEncoder, [min, max]: [f32; 2], srgb: [u8; 3]) -> Result<()> {
        let [r, g, b] = srgb.map(|code| libm::powf(f32::from(code) / 255.0, 2.2));
        cmd.set_default_state();
        cmd.set_depth_test_enable(false);
        cmd.set_depth_bounds_test_enable(true);
        cmd.set_depth_bounds(min, max)?;
        cmd.set_color_blend_enable(0, true)?;
        cmd.set_color_blend_equation(
            0,
            ColorBlendEquation {
                src_alpha_blend_factor: BlendFactor::Zero,
                dst_alpha_blend_factor: BlendFactor::One,
                ..ColorBlendEquation::new(BlendFactor::SrcAlpha, BlendFactor::OneMinusSrcAlpha, BlendOp::Add)
            },
        )?;
        cmd.bind_shaders(&self.tint.0, self.tint.1.as_ref())?;
        cmd.push_constant_block(&glam::vec4(r, g, b, 0.4))?;
        cmd.draw(0..3, 0..1)
    }
}

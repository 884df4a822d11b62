//! Vulkan's plain values as zraster's. zraster's enumerations have Vulkan's numbers.

use std::fmt::Debug;

use ash::vk;
use zraster::*;

use crate::error::{Error, Result};

/// The library's `$type` with the number of one of Vulkan's values, or else an error that names the value.
macro_rules! ours {
    ($type:ident, $value:expr) => {{
        let value = $value;
        zraster::$type::from_raw(value.as_raw() as i32).ok_or_else(|| $crate::values::unsupported(value))
    }};
}
pub(crate) use ours;

pub fn unsupported<T: Debug>(value: T) -> Error {
    let name = std::any::type_name::<T>().rsplit(':').next().unwrap_or_default();
    Error::unsupported(format_args!("Vk{name} {value:?}"))
}

pub fn format(format: vk::Format) -> Result<Format> {
    Format::from_raw(format.as_raw()).ok_or_else(|| {
        Error::new(
            vk::Result::ERROR_FORMAT_NOT_SUPPORTED,
            format_args!("not supported: the format {format:?}"),
        )
    })
}

pub fn vertex_format(raw: vk::Format) -> Result<VertexFormat> {
    let found = format(raw)?.vertex_format();
    found.ok_or_else(|| Error::unsupported(format_args!("a vertex attribute of the format {raw:?}")))
}

pub fn aspects(aspects: vk::ImageAspectFlags) -> ImageAspects {
    ImageAspects::from_bits_truncate(aspects.as_raw())
}

pub fn rect(vk::Rect2D { offset, extent }: vk::Rect2D) -> Rect2D {
    Rect2D { x: offset.x, y: offset.y, width: extent.width, height: extent.height }
}

pub fn viewport(vk::Viewport { x, y, width, height, min_depth, max_depth }: vk::Viewport) -> Viewport {
    Viewport { x, y, width, height, min_depth, max_depth }
}

pub fn stencil_ops(operations: [vk::StencilOp; 3], compare: vk::CompareOp) -> Result<StencilOps> {
    let [fail, pass, depth_fail] = operations.map(|op| ours!(StencilOp, op));
    Ok(StencilOps {
        fail_op: fail?,
        pass_op: pass?,
        depth_fail_op: depth_fail?,
        compare_op: ours!(CompareOp, compare)?,
    })
}

pub fn color_components(mask: vk::ColorComponentFlags) -> ColorComponents {
    ColorComponents::from_bits_truncate(mask.as_raw())
}

/// The library refuses a number that is not finite at once. Vulkan allows one, with a result that is not
/// specified, so a program may leave one in a state that no draw uses.
pub fn finite(value: f32) -> f32 {
    if value.is_nan() { 0.0 } else { value.clamp(f32::MIN, f32::MAX) }
}

pub fn depth_bias(constant_factor: f32, clamp: f32, slope_factor: f32) -> DepthBias {
    DepthBias { constant_factor: finite(constant_factor), clamp, slope_factor: finite(slope_factor) }
}

pub fn blend_equation(equation: vk::ColorBlendEquationEXT) -> Result<ColorBlendEquation> {
    Ok(ColorBlendEquation {
        src_color_blend_factor: ours!(BlendFactor, equation.src_color_blend_factor)?,
        dst_color_blend_factor: ours!(BlendFactor, equation.dst_color_blend_factor)?,
        color_blend_op: ours!(BlendOp, equation.color_blend_op)?,
        src_alpha_blend_factor: ours!(BlendFactor, equation.src_alpha_blend_factor)?,
        dst_alpha_blend_factor: ours!(BlendFactor, equation.dst_alpha_blend_factor)?,
        alpha_blend_op: ours!(BlendOp, equation.alpha_blend_op)?,
    })
}

/// `custom_border` has the bits of a chained `VkSamplerCustomBorderColorCreateInfoEXT`.
pub fn sampler(info: &vk::SamplerCreateInfo, custom_border: Option<[u32; 4]>) -> Result<Sampler> {
    let [u, v, w] = [info.address_mode_u, info.address_mode_v, info.address_mode_w];
    let mut sampler = Sampler::new(ours!(Filter, info.mag_filter)?)
        .min_filter(ours!(Filter, info.min_filter)?)
        .mipmap_mode(ours!(Filter, info.mipmap_mode)?)
        .address_modes([
            ours!(SamplerAddressMode, u)?,
            ours!(SamplerAddressMode, v)?,
            ours!(SamplerAddressMode, w)?,
        ])
        .lod_range(info.min_lod, info.max_lod)
        .mip_lod_bias(info.mip_lod_bias);
    if [u, v, w].contains(&vk::SamplerAddressMode::CLAMP_TO_BORDER) {
        sampler = match (info.border_color, custom_border) {
            (vk::BorderColor::FLOAT_CUSTOM_EXT, Some(bits)) => {
                sampler.custom_border_color(bits.map(f32::from_bits))
            }
            (vk::BorderColor::INT_CUSTOM_EXT, Some(bits)) => sampler.custom_integer_border_color(bits),
            (color, _) => sampler.border_color(ours!(BorderColor, color)?),
        };
    }
    if info.anisotropy_enable != vk::FALSE {
        sampler = sampler.max_anisotropy(info.max_anisotropy);
    }
    if info.compare_enable != vk::FALSE {
        sampler = sampler.compare_op(ours!(CompareOp, info.compare_op)?);
    }
    if info.unnormalized_coordinates != vk::FALSE {
        sampler = sampler.unnormalized_coordinates();
    }
    Ok(sampler)
}

/// The four words of a `VkClearValue`.
#[derive(Clone, Copy)]
pub struct ClearValue(pub [u32; 4]);

impl ClearValue {
    pub fn color(self, format: Format) -> ClearColor {
        ClearColor::from_bits(format, self.0)
    }

    pub fn depth(self) -> f32 {
        f32::from_bits(self.0[0])
    }

    /// Vulkan keeps the low bits.
    pub fn stencil(self) -> u8 {
        self.0[1] as u8
    }
}

//! Vulkan's plain values as zraster's. zraster's enumerations have Vulkan's numbers.

use ash::vk;
use zraster::*;

use crate::error::{Error, Result};

macro_rules! by_number {
    ($($function:ident: $from:ident => $to:ident [$($variant:ident)+];)+) => {$(
        pub fn $function(value: vk::$from) -> Result<$to> {
            let found = [$($to::$variant),+].into_iter().find(|ours| *ours as i64 == i64::from(value.as_raw()));
            found.ok_or_else(|| Error::unsupported(format_args!("Vk{} {value:?}", stringify!($from))))
        }
    )+};
}

by_number! {
    address_mode: SamplerAddressMode => SamplerAddressMode
        [Repeat MirroredRepeat ClampToEdge ClampToBorder MirrorClampToEdge];
    blend_factor: BlendFactor => BlendFactor [
        Zero One SrcColor OneMinusSrcColor DstColor OneMinusDstColor SrcAlpha OneMinusSrcAlpha DstAlpha
        OneMinusDstAlpha ConstantColor OneMinusConstantColor ConstantAlpha OneMinusConstantAlpha
        SrcAlphaSaturate Src1Color OneMinusSrc1Color Src1Alpha OneMinusSrc1Alpha
    ];
    blend_op: BlendOp => BlendOp [Add Subtract ReverseSubtract Min Max];
    border_color: BorderColor => BorderColor [
        FloatTransparentBlack IntTransparentBlack FloatOpaqueBlack IntOpaqueBlack FloatOpaqueWhite IntOpaqueWhite
    ];
    bias_representation: DepthBiasRepresentationEXT => DepthBiasRepresentation
        [LeastRepresentableValueFormat LeastRepresentableValueForceUnorm Float];
    compare_op: CompareOp => CompareOp [Never Less Equal LessOrEqual Greater NotEqual GreaterOrEqual Always];
    cull_mode: CullModeFlags => CullMode [None Front Back FrontAndBack];
    filter: Filter => Filter [Nearest Linear];
    front_face: FrontFace => FrontFace [CounterClockwise Clockwise];
    index_type: IndexType => IndexType [Uint16 Uint32 Uint8];
    logic_op: LogicOp => LogicOp [
        Clear And AndReverse Copy AndInverted NoOp Xor Or Nor Equivalent Invert OrReverse CopyInverted OrInverted
        Nand Set
    ];
    mipmap_mode: SamplerMipmapMode => Filter [Nearest Linear];
    polygon_mode: PolygonMode => PolygonMode [Fill Line Point];
    provoking_vertex: ProvokingVertexModeEXT => ProvokingVertexMode [FirstVertex LastVertex];
    samples: SampleCountFlags => SampleCount [One Four];
    stencil_face: StencilFaceFlags => StencilFace [Front Back FrontAndBack];
    stencil_op: StencilOp => StencilOp
        [Keep Zero Replace IncrementAndClamp DecrementAndClamp Invert IncrementAndWrap DecrementAndWrap];
    swizzle: ComponentSwizzle => Swizzle [Zero One R G B A];
    topology: PrimitiveTopology => PrimitiveTopology
        [PointList LineList LineStrip TriangleList TriangleStrip TriangleFan];
    view_type: ImageViewType => ImageViewType [D1 D2 D3 Cube D1Array D2Array CubeArray];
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
    let [fail, pass, depth_fail] = operations.map(stencil_op);
    Ok(StencilOps {
        fail_op: fail?,
        pass_op: pass?,
        depth_fail_op: depth_fail?,
        compare_op: compare_op(compare)?,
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
        src_color_blend_factor: blend_factor(equation.src_color_blend_factor)?,
        dst_color_blend_factor: blend_factor(equation.dst_color_blend_factor)?,
        color_blend_op: blend_op(equation.color_blend_op)?,
        src_alpha_blend_factor: blend_factor(equation.src_alpha_blend_factor)?,
        dst_alpha_blend_factor: blend_factor(equation.dst_alpha_blend_factor)?,
        alpha_blend_op: blend_op(equation.alpha_blend_op)?,
    })
}

pub fn sampler(info: &vk::SamplerCreateInfo) -> Result<Sampler> {
    let [u, v, w] = [info.address_mode_u, info.address_mode_v, info.address_mode_w];
    let mut sampler = Sampler::new(filter(info.mag_filter)?)
        .min_filter(filter(info.min_filter)?)
        .mipmap_mode(mipmap_mode(info.mipmap_mode)?)
        .address_modes([address_mode(u)?, address_mode(v)?, address_mode(w)?])
        .lod_range(info.min_lod, info.max_lod)
        .mip_lod_bias(info.mip_lod_bias);
    if [u, v, w].contains(&vk::SamplerAddressMode::CLAMP_TO_BORDER) {
        sampler = sampler.border_color(border_color(info.border_color)?);
    }
    if info.anisotropy_enable != vk::FALSE {
        sampler = sampler.max_anisotropy(info.max_anisotropy);
    }
    if info.compare_enable != vk::FALSE {
        sampler = sampler.compare_op(compare_op(info.compare_op)?);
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

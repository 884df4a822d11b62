//! A draw's whole state as one value, and the three ways in which Vulkan can be given it.

use zraster::{
    BlendFactor, BlendOp, ColorBlendEquation, CommandEncoder, CompareOp, CullMode, DepthBias,
    DepthClampRange, DynamicState, FrontFace, PipelineInfo, PolygonMode, PrimitiveTopology, Rect2D, Shader,
    StencilFace, StencilOp, StencilOps, Viewport,
};

use super::{Position, Target, draw, pass_through, vertex_input};

/// `None` turns a feature off, unless the field says otherwise.
#[derive(Clone, Copy, Debug)]
pub struct State {
    pub shaders: fn() -> &'static (Shader, Shader),
    /// The viewport's x, y, width and height. `None` is the whole target.
    pub area: Option<[f32; 4]>,
    pub depth_range: [f32; 2],
    pub scissor: Option<Rect2D>,
    pub topology: PrimitiveTopology,
    pub polygon_mode: PolygonMode,
    pub cull_mode: CullMode,
    pub front_face: FrontFace,
    pub clamp: bool,
    /// `None` leaves it to be the inverse of clamp.
    pub clip: Option<bool>,
    pub negative_one_to_one: bool,
    pub clamp_range: DepthClampRange,
    pub bias: Option<DepthBias>,
    pub bounds: Option<[f32; 2]>,
    pub compare: Option<CompareOp>,
    pub write: bool,
    pub stencil: Option<Stencil>,
    pub blend: Option<ColorBlendEquation>,
}

#[derive(Clone, Copy, Debug)]
pub struct Stencil {
    pub front: StencilOps,
    pub back: StencilOps,
    pub reference: u8,
    pub compare_mask: u8,
    pub write_mask: u8,
}

impl Stencil {
    /// The same for both faces, with full masks. `ops` run on fail, on depth fail and on pass.
    pub const fn new(compare_op: CompareOp, reference: u8, ops: [StencilOp; 3]) -> Self {
        let ops = StencilOps { fail_op: ops[0], depth_fail_op: ops[1], pass_op: ops[2], compare_op };
        Self { front: ops, back: ops, reference, compare_mask: 0xff, write_mask: 0xff }
    }
}

/// Filled triangles that always pass the depth test, and write.
pub const ALWAYS: State = State {
    shaders: pass_through,
    area: None,
    depth_range: [0.0, 1.0],
    scissor: None,
    topology: PrimitiveTopology::TriangleList,
    polygon_mode: PolygonMode::Fill,
    cull_mode: CullMode::None,
    front_face: FrontFace::CounterClockwise,
    clamp: false,
    clip: None,
    negative_one_to_one: false,
    clamp_range: DepthClampRange::Viewport,
    bias: None,
    bounds: None,
    compare: Some(CompareOp::Always),
    write: true,
    stencil: None,
    blend: None,
};
pub const CLAMPED: State = State { clamp: true, ..ALWAYS };
pub const ADD: ColorBlendEquation = ColorBlendEquation::new(BlendFactor::One, BlendFactor::One, BlendOp::Add);
pub const OVER: ColorBlendEquation =
    ColorBlendEquation::new(BlendFactor::SrcAlpha, BlendFactor::OneMinusSrcAlpha, BlendOp::Add);
pub const ADDITIVE: State = State { blend: Some(ADD), ..ALWAYS };

pub const fn user_range(min: f32, max: f32) -> DepthClampRange {
    DepthClampRange::UserDefined { min, max }
}

pub const fn bias(constant_factor: f32, slope_factor: f32, clamp: f32) -> Option<DepthBias> {
    Some(DepthBias { constant_factor, clamp, slope_factor })
}

/// How state reaches a draw.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Via {
    StaticPipeline,
    DynamicPipeline,
    ShaderObjects,
}

impl Via {
    pub const ALL: [Self; 3] = [Self::StaticPipeline, Self::DynamicPipeline, Self::ShaderObjects];
}

impl State {
    pub const fn comparing(self, op: CompareOp) -> Self {
        Self { compare: Some(op), ..self }
    }

    pub fn viewport(&self, [width, height]: [u32; 2]) -> Viewport {
        let [x, y, width, height] = self.area.unwrap_or([0.0, 0.0, width as f32, height as f32]);
        Viewport { x, y, width, height, min_depth: self.depth_range[0], max_depth: self.depth_range[1] }
    }

    /// A pipeline that holds all of this statically.
    pub fn pipeline_info(&self, extent: [u32; 2]) -> PipelineInfo {
        let (vertex, fragment) = (self.shaders)();
        let [min_bound, max_bound] = self.bounds.unwrap_or([0.0, 1.0]);
        let mut info = PipelineInfo::new(vertex, Some(fragment))
            .vertex_input(&vertex_input())
            .viewport(self.viewport(extent))
            .scissor(self.scissor.unwrap_or(Rect2D::new(extent[0], extent[1])))
            .primitive_topology(self.topology)
            .polygon_mode(self.polygon_mode)
            .cull_mode(self.cull_mode)
            .front_face(self.front_face)
            .depth_clamp_enable(self.clamp)
            .depth_clip_negative_one_to_one(self.negative_one_to_one)
            .depth_clamp_range(self.clamp_range)
            .depth_bias_enable(self.bias.is_some())
            .depth_bias(self.bias.unwrap_or_default())
            .depth_bounds_test_enable(self.bounds.is_some())
            .depth_bounds(min_bound, max_bound)
            .depth_test_enable(self.compare.is_some())
            .depth_compare_op(self.compare.unwrap_or(CompareOp::Never))
            .depth_write_enable(self.write)
            .stencil_test_enable(self.stencil.is_some())
            .color_blend_enable(0, self.blend.is_some())
            .color_blend_equation(0, self.blend.unwrap_or_default());
        if let Some(clip) = self.clip {
            info = info.depth_clip_enable(clip);
        }
        let Some(stencil) = self.stencil else { return info };
        info.stencil_op(StencilFace::Front, stencil.front)
            .stencil_op(StencilFace::Back, stencil.back)
            .stencil_reference(StencilFace::FrontAndBack, stencil.reference.into())
            .stencil_compare_mask(StencilFace::FrontAndBack, stencil.compare_mask.into())
            .stencil_write_mask(StencilFace::FrontAndBack, stencil.write_mask.into())
    }

    /// Calls every setter.
    fn set(&self, cmd: &mut CommandEncoder, extent: [u32; 2]) -> zraster::Result<()> {
        cmd.set_default_state();
        cmd.set_vertex_input(&vertex_input())?;
        cmd.set_viewport(self.viewport(extent))?;
        self.scissor.map_or(Ok(()), |scissor| cmd.set_scissor(scissor))?;
        cmd.set_primitive_topology(self.topology);
        cmd.set_polygon_mode(self.polygon_mode);
        cmd.set_cull_mode(self.cull_mode);
        cmd.set_front_face(self.front_face);
        cmd.set_depth_clamp_enable(self.clamp);
        if let Some(clip) = self.clip {
            cmd.set_depth_clip_enable(clip);
        }
        cmd.set_depth_clip_negative_one_to_one(self.negative_one_to_one);
        cmd.set_depth_clamp_range(self.clamp_range)?;
        // A feature that is off gets values that would show if its switch were ignored.
        cmd.set_depth_bias_enable(self.bias.is_some());
        cmd.set_depth_bias(self.bias.or(bias(1e6, 1.0, 0.0)).unwrap())?;
        cmd.set_depth_bounds_test_enable(self.bounds.is_some());
        let [min, max] = self.bounds.unwrap_or([0.01, 0.01]);
        cmd.set_depth_bounds(min, max)?;
        cmd.set_depth_test_enable(self.compare.is_some());
        cmd.set_depth_compare_op(self.compare.unwrap_or(CompareOp::Never));
        cmd.set_depth_write_enable(self.write);
        cmd.set_stencil_test_enable(self.stencil.is_some());
        let stencil = self.stencil.unwrap_or(Stencil::new(CompareOp::Never, 0, [StencilOp::Invert; 3]));
        cmd.set_stencil_op(StencilFace::Front, stencil.front);
        cmd.set_stencil_op(StencilFace::Back, stencil.back);
        cmd.set_stencil_reference(StencilFace::FrontAndBack, stencil.reference.into());
        cmd.set_stencil_compare_mask(StencilFace::FrontAndBack, stencil.compare_mask.into());
        cmd.set_stencil_write_mask(StencilFace::FrontAndBack, stencil.write_mask.into());
        cmd.set_color_blend_enable(0, self.blend.is_some())?;
        cmd.set_color_blend_equation(0, self.blend.unwrap_or(ADD))
    }
}

/// One draw in one colour.
pub type Layer<'a> = (State, &'a [Position], [f32; 4]);

impl Target {
    pub fn bind(&self, cmd: &mut CommandEncoder, state: &State, via: Via) {
        let (extent, (vertex, fragment)) = (self.depth.extent(), (state.shaders)());
        let info = match via {
            Via::StaticPipeline => Some(state.pipeline_info(extent)),
            Via::DynamicPipeline => {
                Some(PipelineInfo::new(vertex, Some(fragment)).dynamic(DynamicState::all()))
            }
            Via::ShaderObjects => None,
        };
        match info {
            Some(info) => cmd.bind_pipeline(&self.device.create_pipeline(&info).unwrap()).unwrap(),
            None => cmd.bind_shaders(vertex, Some(fragment)).unwrap(),
        }
        if via != Via::StaticPipeline {
            state.set(cmd, extent).unwrap();
        }
    }

    pub fn draw_layers(&self, cmd: &mut CommandEncoder, via: Via, layers: &[Layer]) {
        for (state, positions, color) in layers {
            self.bind(cmd, state, via);
            draw(cmd, positions, *color);
        }
    }

    /// Clears, and draws the layers in order.
    pub fn paint_via(&self, via: Via, layers: &[Layer]) -> &Self {
        self.render(|cmd| self.draw_layers(cmd, via, layers))
    }

    /// [`Self::paint_via`] in all three ways, which must give the same bytes.
    #[track_caller]
    pub fn paint(&self, layers: &[Layer]) -> &Self {
        let [fixed, dynamic, objects] = Via::ALL.map(|via| self.paint_via(via, layers).words());
        assert!(fixed == dynamic && fixed == objects, "static and dynamic state disagree on {layers:?}");
        self
    }
}

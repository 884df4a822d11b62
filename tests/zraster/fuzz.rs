//! Random command sequences and float bit patterns. `ZRASTER_CASES` makes a run longer.
//!
//! Nothing may panic or hang. With the refused commands left out, a sequence must draw, give the same
//! bytes on the general path in small batches, and store only depths that the format allows.

use std::cell::Cell;

use proptest::array::{uniform2, uniform3, uniform4};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use zraster::PrimitiveTopology::*;
use zraster::*;

use crate::common::*;

#[derive(Clone, Debug)]
enum Command {
    BeginRendering { clear_depth: Option<f32> },
    EndRendering,
    BeginQuery(u32),
    EndQuery,
    BindDefaults,
    BindPipeline(DynamicState),
    BindVertices([u64; 2]),
    BindIndices([u64; 2], IndexType),
    ExecuteSecondary,
    Viewport([f32; 4], [f32; 2]),
    Scissor([i32; 2], [u32; 2]),
    Assembly(PrimitiveTopology, PolygonMode, bool),
    Switches([bool; 6], CompareOp),
    ClampRange([f32; 2]),
    Bounds([f32; 2]),
    Bias([f32; 3]),
    Draw { indexed: bool, elements: [u32; 2], vertex_offset: i32, instances: [u32; 2] },
    DrawIndirect { indexed: bool, offset: u64, count: u32, stride: u32 },
}

fn float(usual: std::ops::Range<f32>) -> impl Strategy<Value = f32> + Clone {
    let edges = [0.0, -0.0, 1.0, -1.0, 1e-45, f32::MIN_POSITIVE, f32::MAX, f32::MIN, f32::INFINITY, f32::NAN];
    prop_oneof![10 => usual, 1 => select(edges.to_vec()), 1 => any::<u32>().prop_map(f32::from_bits)]
}

/// Small, or so large that it is refused or out of range: a draw in between would only be slow.
fn number(below: u32) -> impl Strategy<Value = u32> + Clone {
    prop_oneof![12 => 0..below, 1 => select(vec![1 << 30, 1 << 31, u32::MAX - 7, u32::MAX])]
}

fn command() -> impl Strategy<Value = Command> {
    use Command::*;
    let bytes = || uniform2(number(200).prop_map(|words| u64::from(words) * 2));
    let topology = select(vec![TriangleList, TriangleStrip, TriangleFan, LineList, LineStrip, PointList]);
    let mode = select(vec![PolygonMode::Fill, PolygonMode::Line, PolygonMode::Point]);
    let depths = || uniform2(float(0.0..1.0));
    let structure = prop_oneof![
        proptest::option::of(float(0.0..1.0)).prop_map(|clear_depth| BeginRendering { clear_depth }),
        select(vec![EndRendering, EndQuery, BeginQuery(0), BeginQuery(2), ExecuteSecondary]),
        Just(BindDefaults),
        any::<u64>().prop_map(|bits| BindPipeline(DynamicState::from_bits_truncate(bits | bits >> 32))),
        bytes().prop_map(BindVertices),
        (bytes(), select(vec![IndexType::Uint16, IndexType::Uint32]))
            .prop_map(|(range, kind)| BindIndices(range, kind)),
    ];
    let state = prop_oneof![
        (uniform4(float(-8.0..40.0)), depths()).prop_map(|(area, depths)| Viewport(area, depths)),
        (uniform2(-1..20), uniform2(number(40))).prop_map(|(offset, extent)| Scissor(offset, extent)),
        (topology, mode, any::<bool>())
            .prop_map(|(topology, mode, restart)| Assembly(topology, mode, restart)),
        (any::<[bool; 6]>(), select(&COMPARE_OPS)).prop_map(|(switches, op)| Switches(switches, op)),
        depths().prop_map(ClampRange),
        depths().prop_map(Bounds),
        uniform3(float(-4.0..4.0)).prop_map(Bias),
    ];
    let direct =
        (any::<bool>(), number(8), number(24), prop_oneof![-2..3, any::<i32>()], uniform2(number(3)))
            .prop_map(|(indexed, first, count, vertex_offset, instances)| Draw {
                indexed,
                elements: [first, count],
                vertex_offset,
                instances,
            });
    let indirect =
        (any::<bool>(), 0_u64..8, number(4), number(8)).prop_map(|(indexed, word, count, stride)| {
            DrawIndirect { indexed, offset: word * 4, count, stride: stride.wrapping_mul(4).wrapping_add(16) }
        });
    prop_oneof![2 => structure, 4 => state, 3 => direct, 1 => indirect]
}

struct Fixture {
    target: Target,
    vertices: Buffer,
    /// Indices, and indirect arguments.
    numbers: Buffer,
    pool: QueryPool,
}

impl Fixture {
    fn record(&self, cmd: &mut CommandEncoder, command: &Command) -> Result<()> {
        let Self { target, vertices, numbers, pool } = self;
        // A range that would wrap ends before it starts, and is refused.
        let range = |[first, count]: [u32; 2]| first..first.wrapping_add(count);
        match *command {
            Command::BeginRendering { clear_depth } => {
                let info = RenderingInfo::new().color(&target.color, LoadOp::Load);
                cmd.begin_rendering(
                    &info.depth_only(&target.depth, clear_depth.map_or(LoadOp::Load, LoadOp::Clear)),
                )?;
            }
            Command::EndRendering => cmd.end_rendering()?,
            Command::BeginQuery(query) => cmd.begin_query(pool, query)?,
            Command::EndQuery => cmd.end_query()?,
            Command::BindDefaults => {
                bind_defaults(cmd);
                cmd.bind_vertex_buffer(0, vertices)?;
                cmd.bind_index_buffer(numbers, IndexType::Uint32)?;
            }
            Command::BindPipeline(dynamic) => {
                cmd.bind_pipeline(
                    &target.device.create_pipeline(&CLAMPED.pipeline_info([24, 20]).dynamic(dynamic))?,
                )?;
            }
            Command::BindVertices([start, size]) => {
                cmd.bind_vertex_buffer(0, vertices.slice(start..start + size))?
            }
            Command::BindIndices([start, size], kind) => {
                cmd.bind_index_buffer(numbers.slice(start / 8..start / 8 + size / 2), kind)?
            }
            Command::ExecuteSecondary => {
                let mut secondary = target.device.begin_secondary_commands();
                bind_defaults(&mut secondary);
                draw(&mut secondary, &RAMP, GREEN);
                cmd.execute_commands(&secondary.end()?)?;
            }
            Command::Viewport(area, depth_range) => {
                cmd.set_viewport(State { area: Some(area), depth_range, ..ALWAYS }.viewport([0; 2]))?
            }
            Command::Scissor([x, y], [width, height]) => cmd.set_scissor(Rect2D { x, y, width, height })?,
            Command::Assembly(topology, mode, restart) => {
                cmd.set_primitive_topology(topology);
                cmd.set_polygon_mode(mode);
                cmd.set_primitive_restart_enable(restart);
            }
            Command::Switches([clamp, clip, negative, bias, bounds, blend], op) => {
                cmd.set_depth_clamp_enable(clamp);
                cmd.set_depth_clip_enable(clip);
                cmd.set_depth_clip_negative_one_to_one(negative);
                cmd.set_depth_bias_enable(bias);
                cmd.set_depth_bounds_test_enable(bounds);
                cmd.set_depth_compare_op(op);
                cmd.set_color_blend_enable(0, blend)?;
                cmd.set_color_blend_equation(0, ADD)?;
            }
            Command::ClampRange([min, max]) => cmd.set_depth_clamp_range(user_range(min, max))?,
            Command::Bounds([min, max]) => cmd.set_depth_bounds(min, max)?,
            Command::Bias([constant_factor, clamp, slope_factor]) => {
                cmd.set_depth_bias(DepthBias { constant_factor, clamp, slope_factor })?
            }
            Command::Draw { indexed: false, elements, instances, .. } => {
                cmd.draw(range(elements), range(instances))?
            }
            Command::Draw { elements, vertex_offset, instances, .. } => {
                cmd.draw_indexed(range(elements), vertex_offset, range(instances))?
            }
            Command::DrawIndirect { indexed: false, offset, count, stride } => {
                cmd.draw_indirect(numbers.slice(offset..), count, stride)?
            }
            Command::DrawIndirect { offset, count, stride, .. } => {
                cmd.draw_indexed_indirect(numbers.slice(offset..), count, stride)?
            }
        }
        Ok(())
    }

    /// The commands that are accepted, with those that close the pass and the query. A refused one must
    /// leave the encoder as it was, and spoil it.
    fn accepted(&self, commands: &[Command]) -> Vec<Command> {
        let mut cmd = self.target.begin();
        let (start, end) =
            ([Command::BindDefaults], [Command::EndQuery, Command::EndRendering, Command::EndQuery]);
        let all = start.iter().chain(commands).chain(&end);
        let accepted = all.filter(|command| self.record(&mut cmd, command).is_ok()).cloned().collect();
        // At most one query is active, so one of the two ends was refused.
        assert!(cmd.end().is_err());
        accepted
    }

    /// The images and the queries, or `None` if an indirect draw passed its limit.
    fn run(&self, commands: &[Command]) -> Option<([Vec<u32>; 2], Vec<u64>)> {
        let mut cmd = self.target.begin();
        commands.iter().for_each(|command| self.record(&mut cmd, command).unwrap());
        match self.target.device.submit(&cmd.end().unwrap()) {
            Err(Error::Fault(Fault::TooManyIndirectPrimitives { .. })) => None,
            result => Some(result.map(|()| (self.target.words(), self.pool.read().unwrap())).unwrap()),
        }
    }
}

#[test]
fn any_sequence_of_commands_is_refused_or_drawn() {
    let vertices = vec((uniform3(float(-1.2..1.2)), float(0.5..2.0), uniform4(0.0_f32..1.0)), 26);
    let cases = (
        vec(command(), 0..40),
        vertices,
        vec(number(9), 60),
        select(vec![Format::D32Sfloat, Format::D16Unorm]),
        any::<bool>(),
    );
    // Sequences, commands, those refused, and sequences that left a picture.
    let counts = Cell::new([0; 4]);
    let result = runner(150).run(&cases, |(commands, vertices, numbers, format, unrestricted)| {
        let vertices: Vec<Vertex> =
            vertices.into_iter().map(|([x, y, z], w, color)| [[x, y, z, w], color]).collect();
        let fixture = |options| Fixture {
            target: Target::new(device(), [24, 20], Format::R8G8B8A8Unorm, format).with_options(options),
            vertices: device().create_buffer(&vertices).unwrap(),
            numbers: device().create_buffer(&numbers).unwrap(),
            pool: device().create_query_pool(2).unwrap(),
        };
        let options = Options::new().depth_range_unrestricted(unrestricted).max_indirect_primitives(64);
        let (fast, general) = (fixture(options), fixture(options.fast_paths(false).max_batch_primitives(16)));
        let accepted = fast.accepted(&commands);
        let output = fast.run(&accepted);
        prop_assert!(output == general.run(&accepted), "the general path gives other bytes");
        if output.is_some() {
            let allowed = |depth: &f64| {
                if unrestricted && format == Format::D32Sfloat {
                    !depth.is_nan()
                } else {
                    (0.0..=1.0).contains(depth)
                }
            };
            prop_assert_eq!(fast.target.exact_depths().into_iter().find(|depth| !allowed(depth)), None);
        }
        let drawn = output.is_some_and(|([color, _], _)| color.iter().any(|word| *word != 0));
        let more = [1, commands.len() + 4, commands.len() + 4 - accepted.len(), usize::from(drawn)];
        counts.set(std::array::from_fn(|index| counts.get()[index] + more[index]));
        Ok(())
    });
    result.unwrap();
    let [sequences, commands, refused, drawn] = counts.get();
    println!("{sequences} sequences of {commands} commands: {refused} refused, {drawn} sequences drew");
    assert!(drawn * 5 >= sequences, "too few sequences draw to test anything");
}

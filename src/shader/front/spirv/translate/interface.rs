//! The entry point, which has the flat interface that one in WGSL would have.
//!
//! It copies its arguments to the private variables that stand for inputs, calls the shader's own entry
//! point, and returns what the output variables then hold. Only inputs and built-ins that the code
//! touches are part of the interface, since compilers declare many that are never used.

use std::collections::BTreeMap;

use naga::{
    Binding, EarlyDepthTest, FunctionArgument, Interpolation, Sampling, Scalar, ShaderStage, Statement,
    StructMember, TypeInner, VectorSize,
};
use spirv::{BuiltIn, Decoration, ExecutionMode, StorageClass};

use super::Translator;
use super::compute::ComputeInput;
use super::values::held_as;
use super::varyings::Varying;
use crate::shader::builder::Value;
use crate::shader::front::OUTPUT_STRIDE;
use crate::shader::front::spirv::constants::Constant;
use crate::shader::front::spirv::problem::{Problem, Result, enumerant};
use crate::shader::front::spirv::program::EntryPoint;
use crate::shader::front::spirv::types::vector_size;
use crate::shader::front::spirv::{Id, entry_point};
use crate::shader::{limits, location};

/// A varying, and a pointer to it in its private variable.
type Pointed = (Varying, Value);
/// The varyings that share each location.
type Located = BTreeMap<u32, Vec<Pointed>>;

fn at_location(location: u32, interpolation: Interpolation, sampling: Option<Sampling>) -> Binding {
    // A flat input is the same wherever it is taken.
    let sampling = sampling.filter(|_| interpolation != Interpolation::Flat);
    Binding::Location {
        location,
        interpolation: Some(interpolation),
        sampling,
        blend_src: None,
        per_primitive: false,
    }
}

fn flat(location: u32) -> Binding {
    at_location(location, Interpolation::Flat, None)
}

impl Translator<'_> {
    pub fn entry_point(&mut self, entry: &EntryPoint) -> Result<()> {
        let out = self.out;
        let early_depth_test = self.execution_modes(entry.function)?;
        if self.stage == ShaderStage::Compute {
            self.workgroup_size = self.find_workgroup_size(entry.function)?;
        }
        let outer = out.begin_function();
        // The call is written first, since it decides what must come before it.
        out.open();
        self.call(entry.function, &[])?;
        let call = out.close();
        self.declare_outputs(entry)?;
        self.copy_push_constants();
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for (id, global) in self.privates.clone() {
            let variable = self.program.variable(id)?;
            out.span.set(variable.span);
            if let Some(initializer) = variable.initializer {
                out.store(out.global(global), self.value(initializer)?);
            }
            let list = match variable.class {
                StorageClass::Input => &mut inputs,
                StorageClass::Output => &mut outputs,
                _ => continue,
            };
            for varying in self.varyings(id)? {
                if varying.built_in.is_none() || self.is_used(id, &varying)? {
                    let pointer =
                        varying.path.iter().fold(out.global(global), |whole, &index| out.part(whole, index));
                    list.push((varying, pointer));
                }
            }
        }
        out.span.take();
        let is_per_sample = self.asks_for_sample_shading(entry);
        self.read_inputs(inputs, is_per_sample)?;
        out.push(Statement::Block(call));
        let result = self.return_outputs(outputs)?;
        let function = naga::Function { name: Some(entry.name.clone()), ..out.end_function(outer, result) };
        let entry_point = naga::EntryPoint {
            early_depth_test,
            workgroup_size: self.workgroup_size,
            ..entry_point(&entry.name, entry.stage, function)
        };
        out.module().entry_points.push(entry_point);
        Ok(())
    }

    /// Whether the code touches a built-in, or an initializer gives it a value other than zero.
    fn is_used(&self, variable: Id, built_in: &Varying) -> Result<bool> {
        let is_touched = |member| self.touched.contains(&(variable, member));
        let initializer = self.program.variable(variable)?.initializer;
        let whole =
            initializer.map_or(Ok(Constant::ZERO), |id| self.program.constant(id).map(|(_, value)| value))?;
        let initial = built_in.path.iter().fold(whole, |whole, &index| whole.part(index));
        let is_initialized = (0..limits::CLIP_DISTANCES).any(|index| initial.part(index).bits() != 0);
        Ok(is_initialized || is_touched(None) || is_touched(built_in.path.first().copied()))
    }

    fn execution_modes(&self, function: Id) -> Result<Option<EarlyDepthTest>> {
        use ExecutionMode::*;
        let mut early_depth_test = None;
        let modes = || self.program.execution_modes.iter().filter(|(target, ..)| *target == function);
        let replaces_depth = modes().any(|&(_, mode, _)| mode == DepthReplacing as u32);
        for &(_, mode, _) in modes() {
            match enumerant("execution mode", mode, ExecutionMode::from_u32)? {
                EarlyFragmentTests if self.stage == ShaderStage::Fragment => {
                    early_depth_test = Some(EarlyDepthTest::Force)
                }
                EarlyAndLateFragmentTestsAMD if self.stage == ShaderStage::Fragment && !replaces_depth => {
                    early_depth_test = Some(EarlyDepthTest::Force)
                }
                // These allow early tests as well as late ones, and late ones alone give the same result.
                EarlyAndLateFragmentTestsAMD | DepthGreater | DepthLess | DepthUnchanged => {}
                StencilRefUnchangedFrontAMD | StencilRefGreaterFrontAMD | StencilRefLessFrontAMD => {}
                StencilRefUnchangedBackAMD | StencilRefGreaterBackAMD | StencilRefLessBackAMD => {}
                LocalSize | LocalSizeId | LocalSizeHint | LocalSizeHintId => {}
                // These ask for what is done anyway.
                OriginUpperLeft | DepthReplacing | RoundingModeRTE | SignedZeroInfNanPreserve => {}
                // These matter only with subgroups or transform feedback, or only permit something.
                SubgroupUniformControlFlowKHR | MaximallyReconvergesKHR | Xfb | FPFastMathDefault => {}
                other => return Err(Problem::named("the execution mode ", other)),
            }
        }
        Ok(early_depth_test)
    }

    /// An output that is never written still matches the next stage's input, and may have an initializer.
    fn declare_outputs(&mut self, entry: &EntryPoint) -> Result<()> {
        for &id in entry.interface {
            // What cannot be translated is refused only if it is used.
            let Ok(variable) = self.program.variable(id) else { continue };
            let is_built_in = self.program.has((id, None), Decoration::BuiltIn);
            let is_output =
                variable.class == StorageClass::Output && self.program.narrow_part(variable.ty).is_none();
            if is_output && (!is_built_in || variable.initializer.is_some()) {
                self.private(id)?;
                self.touched.extend(is_built_in.then_some((id, None)));
            }
        }
        Ok(())
    }

    /// To list an input in the interface is to use it statically, even if no instruction reads it.
    fn asks_for_sample_shading(&mut self, entry: &EntryPoint) -> bool {
        let is_per_sample = |varying: &Varying| {
            matches!(varying.built_in, Some(BuiltIn::SampleId | BuiltIn::SamplePosition))
                || varying.sampling == Some(Sampling::Sample)
        };
        self.stage == ShaderStage::Fragment
            && entry.interface.iter().any(|&id| {
                self.program.variable(id).is_ok_and(|variable| variable.class == StorageClass::Input)
                    && self.varyings(id).is_ok_and(|varyings| varyings.iter().any(is_per_sample))
            })
    }

    fn argument(&self, binding: Binding, scalar: Scalar, size: Option<VectorSize>) -> Value {
        self.out.add_argument(FunctionArgument {
            name: None,
            ty: self.out.numeric(scalar, size),
            binding: Some(binding),
        })
    }

    /// The varyings at each location, and the built-ins.
    fn by_location(varyings: Vec<Pointed>) -> (Located, Vec<(BuiltIn, Pointed)>) {
        let (mut located, mut built_ins) = (Located::new(), Vec::new());
        for pointed in varyings {
            match pointed.0.built_in {
                Some(built_in) => built_ins.push((built_in, pointed)),
                None => located.entry(pointed.0.location).or_default().push(pointed),
            }
        }
        (located, built_ins)
    }

    /// The components of its location that a varying takes.
    fn components_of(&self, varying: &Varying) -> Result<std::ops::Range<usize>> {
        let first = varying.component as usize;
        Ok(first..first + self.program.part_count(varying.ty)?.max(1) as usize)
    }

    /// The binding and type of the one vector that holds all the varyings at a location.
    fn shared_location(&self, sharers: &[Pointed]) -> Result<(Binding, Scalar, usize)> {
        let first = &sharers[0].0;
        let mut count = 0;
        for (varying, _) in sharers {
            count = count.max(self.components_of(varying)?.end);
        }
        let binding = at_location(first.location, first.interpolation, first.sampling);
        Ok((binding, self.program.numeric(first.ty)?.0, count))
    }

    fn read_inputs(&mut self, inputs: Vec<Pointed>, is_per_sample: bool) -> Result<()> {
        let (out, (located, built_ins)) = (self.out, Self::by_location(inputs));
        for sharers in located.values() {
            let (binding, scalar, count) = self.shared_location(sharers)?;
            let whole = self.argument(binding, scalar, vector_size(count));
            for (varying, pointer) in sharers {
                let own = self.components_of(varying)?;
                let value = if own.len() == count { whole } else { out.vector(&out.components(whole)[own]) };
                out.store(*pointer, out.cast(value, held_as(self.program.numeric(varying.ty)?.0)));
            }
        }
        let mut arguments = Vec::new();
        // This argument asks for sample shading where no other would: for a flat input, or an unread one.
        if is_per_sample {
            self.built_in_input(BuiltIn::SampleId, 0, &mut arguments)?;
        }
        if let Some(position) = self.fragment_position {
            let centre = self.built_in_input(BuiltIn::FragCoord, 0, &mut arguments)?;
            let [x, y] = [0, 1].map(|axis| out.convert(out.part(centre, axis), Scalar::I32));
            // At most one of the two is not 0.
            let layer = self.built_in_input(BuiltIn::Layer, 0, &mut arguments)?;
            let layer =
                out.signed(out.add(layer, self.built_in_input(BuiltIn::ViewIndex, 0, &mut arguments)?));
            out.store(out.global(position), out.vector(&[x, y, layer]));
        }
        for (built_in, (varying, pointer)) in built_ins {
            let elements = match built_in {
                BuiltIn::ClipDistance | BuiltIn::CullDistance => self.distance_count(&varying)?,
                BuiltIn::SampleMask => 1,
                _ => {
                    out.store(pointer, self.built_in_input(built_in, 0, &mut arguments)?);
                    continue;
                }
            };
            for element in 0..elements {
                out.store(
                    out.part(pointer, element),
                    self.built_in_input(built_in, element, &mut arguments)?,
                );
            }
        }
        Ok(())
    }

    /// A built-in input, or one element of it. `arguments` holds those so far, since two may be the same.
    fn built_in_input(
        &self,
        built_in: BuiltIn,
        element: u32,
        arguments: &mut Vec<(Binding, Value)>,
    ) -> Result<Value> {
        use naga::BuiltIn as Ir;
        let uint = |binding| (binding, Scalar::U32, None);
        let distance =
            |first: u32| (at_location(first + element, Interpolation::Perspective, None), Scalar::F32, None);
        let (binding, scalar, size) = match built_in {
            BuiltIn::VertexIndex => uint(Binding::BuiltIn(Ir::VertexIndex)),
            BuiltIn::InstanceIndex => uint(Binding::BuiltIn(Ir::InstanceIndex)),
            BuiltIn::BaseVertex => uint(Binding::BuiltIn(Ir::BaseVertex)),
            BuiltIn::BaseInstance => uint(Binding::BuiltIn(Ir::BaseInstance)),
            BuiltIn::DrawIndex => uint(Binding::BuiltIn(Ir::DrawIndex)),
            BuiltIn::PrimitiveId => uint(Binding::BuiltIn(Ir::PrimitiveIndex)),
            BuiltIn::SampleId => uint(Binding::BuiltIn(Ir::SampleIndex)),
            BuiltIn::SampleMask => uint(Binding::BuiltIn(Ir::SampleMask)),
            BuiltIn::FrontFacing => (Binding::BuiltIn(Ir::FrontFacing), Scalar::BOOL, None),
            BuiltIn::FragCoord => {
                (Binding::BuiltIn(Ir::Position { invariant: false }), Scalar::F32, Some(VectorSize::Quad))
            }
            BuiltIn::PointCoord => (Binding::BuiltIn(Ir::PointCoord), Scalar::F32, Some(VectorSize::Bi)),
            // There is only one device.
            BuiltIn::DeviceIndex => return Ok(self.out.uint(0)),
            _ if self.stage == ShaderStage::Compute => match self.compute_built_in(built_in)? {
                ComputeInput::Argument(built_in, size) => (Binding::BuiltIn(built_in), Scalar::U32, size),
                ComputeInput::Constant(value) => return Ok(value),
            },
            BuiltIn::ViewIndex => uint(Binding::BuiltIn(Ir::ViewIndex)),
            _ if self.stage == ShaderStage::Vertex => {
                return Err(Problem::named("the built-in input ", built_in));
            }
            BuiltIn::ViewportIndex => uint(flat(location::VIEWPORT_INDEX)),
            BuiltIn::Layer => uint(flat(location::LAYER)),
            BuiltIn::SamplePosition => (flat(location::SAMPLE_POSITION), Scalar::F32, Some(VectorSize::Bi)),
            BuiltIn::ClipDistance => distance(location::CLIP_DISTANCES),
            BuiltIn::CullDistance => distance(location::CULL_DISTANCES),
            _ => return Err(Problem::named("the built-in input ", built_in)),
        };
        let known = arguments.iter().find(|(other, _)| *other == binding).map(|&(_, value)| value);
        let value = known.unwrap_or_else(|| self.argument(binding.clone(), scalar, size));
        arguments.push((binding, value));
        Ok(value)
    }

    fn distance_count(&self, varying: &Varying) -> Result<u32> {
        match self.program.part_count(varying.ty)? {
            count @ ..=limits::CLIP_DISTANCES => Ok(count),
            _ => Err(Problem::unsupported(
                format!("an array of more than {} clip distances or cull distances", limits::CLIP_DISTANCES),
                "pass the rest as outputs, and discard where one is negative",
            )),
        }
    }

    /// Returns a struct of all outputs, and gives its type.
    fn return_outputs(&mut self, outputs: Vec<Pointed>) -> Result<Option<naga::Handle<naga::Type>>> {
        let (out, (located, built_ins)) = (self.out, Self::by_location(outputs));
        let mut results = Vec::new();
        if self.stage == ShaderStage::Vertex
            && built_ins.iter().all(|(built_in, _)| *built_in != BuiltIn::Position)
        {
            let position = Binding::BuiltIn(naga::BuiltIn::Position { invariant: false });
            results.push((position, out.vector(&[out.float(0.0); 4])));
        }
        for (built_in, (varying, pointer)) in built_ins {
            results.push(self.built_in_output(built_in, &varying, out.load(pointer))?);
        }
        for (location, sharers) in located {
            let (binding, scalar, count) = self.shared_location(&sharers)?;
            let mut components = vec![None; count];
            for (varying, pointer) in &sharers {
                let own = components[self.components_of(varying)?].iter_mut();
                let values = out.components(out.cast(out.load(*pointer), scalar));
                if own.zip(values).any(|(component, value)| component.replace(value).is_some()) {
                    return Err(Problem::invalid(format!("two outputs overlap at location {location}")));
                }
            }
            let zero = out.emit(naga::Expression::ZeroValue(out.numeric(scalar, None)));
            results
                .push((binding, out.vector(&Vec::from_iter(components.iter().map(|c| c.unwrap_or(zero))))));
        }
        if results.is_empty() {
            return Ok(None);
        }
        let members = (0..).zip(&results).map(|(index, (binding, value))| StructMember {
            name: None,
            ty: out.type_of(*value),
            binding: Some(binding.clone()),
            offset: index * OUTPUT_STRIDE,
        });
        let ty = out
            .ty(TypeInner::Struct { members: members.collect(), span: results.len() as u32 * OUTPUT_STRIDE });
        let value = out.compose(ty, results.into_iter().map(|(_, value)| value).collect());
        out.push(Statement::Return { value: Some(value) });
        Ok(Some(ty))
    }

    fn built_in_output(
        &self,
        built_in: BuiltIn,
        varying: &Varying,
        value: Value,
    ) -> Result<(Binding, Value)> {
        use naga::BuiltIn as Ir;
        let is_vertex = self.stage == ShaderStage::Vertex;
        let built_in = match built_in {
            BuiltIn::Position => Ir::Position { invariant: varying.invariant },
            BuiltIn::PointSize => Ir::PointSize,
            BuiltIn::ClipDistance => self.distance_count(varying).and(Ok(Ir::ClipDistances))?,
            BuiltIn::CullDistance => self.distance_count(varying).and(Ok(Ir::CullDistance))?,
            BuiltIn::FragDepth => Ir::FragDepth,
            BuiltIn::SampleMask => return Ok((Binding::BuiltIn(Ir::SampleMask), self.out.part(value, 0))),
            BuiltIn::ViewportIndex if is_vertex => return Ok((flat(location::VIEWPORT_INDEX), value)),
            BuiltIn::Layer if is_vertex => return Ok((flat(location::LAYER), value)),
            _ => return Err(Problem::named("the built-in output ", built_in)),
        };
        Ok((Binding::BuiltIn(built_in), value))
    }
}

//! The descriptors that an entry point uses.

use naga::{
    AddressSpace, Expression, GlobalVariable, Handle, ImageClass, ImageDimension, Module, Scalar, ScalarKind,
    StorageAccess, Type, TypeInner,
};

use crate::shader::bound::BoundGlobals;
use crate::shader::front::annotations::{Annotations, Descriptor, Role};
use crate::shader::{NumericType, Resource, ResourceKind, TextureDimension, walk};

pub(super) fn reflect(module: &Module, annotations: &Annotations, bound: &BoundGlobals) -> Vec<Resource> {
    const SINGLE: Descriptor = Descriptor { element: 0, count: 1, role: Role::Plain, block_bytes: None };
    let describe = |&handle: &Handle<GlobalVariable>| {
        let global = &module.global_variables[handle];
        let Descriptor { element, count, role, block_bytes } =
            *annotations.descriptors.get(&handle).unwrap_or(&SINGLE);
        let ty = &module.types[global.ty];
        let min_size = block_bytes.unwrap_or_else(|| unpadded_size(module, global.ty)).into();
        let kind = match (&ty.inner, global.space) {
            (TypeInner::Sampler { comparison: false }, _) => ResourceKind::Sampler,
            (TypeInner::Sampler { comparison: true }, _) => ResourceKind::ComparisonSampler,
            (&TypeInner::Image { dim, arrayed, class }, _) => image_kind(dim, arrayed, class, role),
            (_, AddressSpace::Storage { access }) => {
                ResourceKind::StorageBuffer { min_size, writable: access != StorageAccess::LOAD }
            }
            _ => ResourceKind::UniformBuffer { min_size },
        };
        // A GLSL block need not have an instance name.
        let name = [&global.name, &ty.name].into_iter().flatten().find(|name| !name.is_empty());
        global.binding.map(|at| Resource {
            set: at.group,
            binding: at.binding,
            element,
            count,
            name: name.map_or("unnamed", String::as_str).to_owned(),
            kind,
            padded_size: ty.inner.size(module.to_ctx()).into(),
            inlinable: global.space == AddressSpace::Uniform && is_read_at_constant_offsets(module, handle),
        })
    };
    bound.0.iter().filter_map(describe).collect()
}

pub(super) fn numeric_type(kind: ScalarKind) -> NumericType {
    match kind {
        ScalarKind::Sint => NumericType::Sint,
        ScalarKind::Uint => NumericType::Uint,
        _ => NumericType::Float,
    }
}

fn image_kind(dim: ImageDimension, arrayed: bool, class: ImageClass, role: Role) -> ResourceKind {
    let dim = if role == Role::OneDimensional { ImageDimension::D1 } else { dim };
    let dimension = match (dim, arrayed) {
        (ImageDimension::D1, false) => TextureDimension::D1,
        (ImageDimension::D1, true) => TextureDimension::D1Array,
        (ImageDimension::D2, false) => TextureDimension::D2,
        (ImageDimension::D2, true) => TextureDimension::D2Array,
        (ImageDimension::Cube, false) => TextureDimension::Cube,
        (ImageDimension::Cube, true) => TextureDimension::CubeArray,
        (ImageDimension::D3, _) => TextureDimension::D3,
    };
    let (kind, storage) = match class {
        ImageClass::Sampled { kind, .. } => (numeric_type(kind), false),
        ImageClass::Storage { format, .. } => (numeric_type(Scalar::from(format).kind), true),
        _ => (NumericType::Float, false),
    };
    let input_attachment = if let Role::InputAttachment { index } = role { Some(index) } else { None };
    let (depth, multisampled) = (class.is_depth(), class.is_multisampled());
    match role {
        Role::TexelBuffer => ResourceKind::TexelBuffer { kind, storage },
        _ if storage => ResourceKind::StorageImage { dimension, kind },
        _ => ResourceKind::Texture { dimension, kind, depth, multisampled, input_attachment },
    }
}

/// Where the last member of a type ends.
fn unpadded_size(module: &Module, ty: Handle<Type>) -> u32 {
    let inner = &module.types[ty].inner;
    let size = inner.size(module.to_ctx());
    match *inner {
        // Bindings are lengthened to the padded size, which must not add to a runtime array's length.
        _ if inner.is_dynamically_sized(&module.types) => size,
        TypeInner::Struct { ref members, .. } => {
            members.iter().map(|member| member.offset + unpadded_size(module, member.ty)).max().unwrap_or(0)
        }
        TypeInner::Array { base, stride, .. } => size.saturating_sub(stride) + unpadded_size(module, base),
        TypeInner::Matrix { rows: naga::VectorSize::Tri, .. } => size - 4,
        _ => size,
    }
}

fn is_read_at_constant_offsets(module: &Module, block: Handle<GlobalVariable>) -> bool {
    walk::functions(module).all(|function| {
        let expressions = &function.expressions;
        let takes_a_pointer = function
            .arguments
            .iter()
            .any(|argument| module.types[argument.ty].inner.pointer_space() == Some(AddressSpace::Uniform));
        let indexes_by_a_variable = expressions.iter().any(|(_, expression)| {
            matches!(*expression, Expression::Access { base, index }
                if !matches!(expressions[index], Expression::Literal(_) | Expression::Constant(_))
                    && *walk::root(expressions, base) == Expression::GlobalVariable(block))
        });
        !takes_a_pointer && !indexes_by_a_variable
    })
}

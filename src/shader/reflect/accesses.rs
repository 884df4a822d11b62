//! What an entry point does with its images, and where it takes derivatives.
//!
//! A function may be passed another texture at each call, so every call is followed. The limit on a
//! shader's inlined size bounds that work.

use naga::{Expression, Function, Handle, ImageQuery, Module, Statement};

use crate::shader::bound::{BoundGlobals, Passed};
use crate::shader::front::annotations::{Annotations, Placeholder};
use crate::shader::{Derivatives, ImageAccess, Operations, walk};

#[derive(Default)]
pub(super) struct Found {
    pub images: Vec<ImageAccess>,
    pub derivative_sites: u32,
    pub explicit_derivatives: Derivatives,
}

/// Looks at those `statements` of each function.
pub(super) fn find<'a>(
    module: &'a Module,
    annotations: &Annotations,
    bound: &BoundGlobals,
    statements: impl Fn(&'a Function) -> Vec<walk::Visit<'a>>,
) -> Found {
    let mut found = Found::default();
    let mut calls: Vec<(&Function, Passed, bool)> =
        vec![(&module.entry_points[0].function, Vec::new(), false)];
    while let Some((function, passed, called_in_loop)) = calls.pop() {
        let opaque = |value: Handle<Expression>| bound.opaque(module, function, &passed, value);
        for visit in statements(function) {
            let in_loop = called_in_loop || visit.in_loop;
            match *visit.statement {
                Statement::Emit(ref range) => {
                    range
                        .clone()
                        .for_each(|value| found.expression(&function.expressions[value], opaque, in_loop));
                }
                Statement::ImageStore { image, .. } => found.add(opaque(image), None, Operations::WRITE),
                Statement::ImageAtomic { image, .. } => found.add(opaque(image), None, ATOMIC),
                Statement::Call { function: callee, ref arguments, .. } => {
                    let passed: Passed = arguments.iter().copied().map(opaque).collect();
                    match (annotations.placeholders.get(&callee), &passed[..]) {
                        (Some(Placeholder::QueryLod), &[image, sampler, ..]) => {
                            found.add(image, sampler, Operations::QUERY_LOD);
                        }
                        (Some(Placeholder::ImageAtomic(_)), &[image, ..]) => found.add(image, None, ATOMIC),
                        (Some(_), _) => {}
                        (None, _) => calls.push((&module.functions[callee], passed, in_loop)),
                    }
                }
                _ => {}
            }
        }
    }
    found.images.sort_by_key(|access| (access.image, access.sampler));
    found
}

const ATOMIC: Operations = Operations::ATOMIC.union(Operations::WRITE);

impl Found {
    fn expression(
        &mut self,
        expression: &Expression,
        opaque: impl Fn(Handle<Expression>) -> Option<usize>,
        in_loop: bool,
    ) {
        match *expression {
            Expression::Derivative { .. } => {
                let need = if in_loop { Derivatives::InStep } else { Derivatives::Recorded };
                self.explicit_derivatives = self.explicit_derivatives.max(need);
                self.derivative_sites += 1;
            }
            Expression::ImageSample { image, sampler, gather, offset, level, depth_ref, .. } => {
                let implicit = level.implicit_derivatives() && gather.is_none();
                let mut operations = Operations::empty();
                operations.set(Operations::FILTER, gather.is_none());
                operations.set(Operations::GATHER, gather.is_some());
                operations.set(Operations::IMPLICIT_LOD, implicit);
                operations.set(Operations::IMPLICIT_LOD_IN_LOOP, implicit && in_loop);
                operations.set(Operations::OFFSET, offset.is_some());
                operations.set(Operations::COMPARE, depth_ref.is_some());
                self.add(opaque(image), opaque(sampler), operations);
                self.derivative_sites += u32::from(implicit);
            }
            Expression::ImageLoad { image, .. } => self.add(opaque(image), None, Operations::empty()),
            Expression::ImageQuery { image, query: ImageQuery::NumLevels } => {
                self.add(opaque(image), None, Operations::QUERY_LEVELS);
            }
            Expression::ImageQuery { image, .. } => self.add(opaque(image), None, Operations::empty()),
            _ => {}
        }
    }

    fn add(&mut self, image: Option<usize>, sampler: Option<usize>, operations: Operations) {
        let Some(image) = image else { return };
        match self.images.iter_mut().find(|access| (access.image, access.sampler) == (image, sampler)) {
            Some(access) => access.operations |= operations,
            None => self.images.push(ImageAccess { image, sampler, operations }),
        }
    }
}

//! Where a fragment shader takes derivatives, and how often.
//!
//! A kernel has no neighbouring lanes to ask, so it replays the shader over the 2x2 quad and keeps
//! each pixel's operand in a slot. Every expression that needs a derivative is a site, and owns a
//! slot for each time that it can run in one invocation.

use std::collections::BTreeMap;

use naga::{Expression, Function, Handle, Module, Statement};

use super::walk;

/// The slots of a site that a loop can reach, whose true count is not known before it runs.
const SLOTS_IN_A_LOOP: u32 = 32;

#[derive(Clone, Copy)]
pub(super) struct Site {
    pub index: u32,
    pub first_slot: u32,
    pub slot_count: u32,
}

#[derive(Default)]
pub(super) struct Sites {
    /// Keyed by the function's place in [`walk::functions`], and the expression.
    pub by_expression: BTreeMap<(usize, Handle<Expression>), Site>,
    pub slots: u32,
}

/// The ways in which control reaches a function.
#[derive(Clone, Copy, Default)]
struct Reach {
    paths: u32,
    in_loop: bool,
}

impl Sites {
    pub fn find(module: &Module) -> Self {
        let mut reach = vec![Reach::default(); module.functions.len()];
        reach.push(Reach { paths: 1, in_loop: false });
        let mut sites = Self::default();
        // Callers come first, so a function's reach is complete by its turn.
        for (place, function) in (0..reach.len()).rev().zip(walk::functions(module).rev()) {
            let Reach { paths, in_loop } = reach[place];
            for visit in walk::statements(function) {
                let in_loop = in_loop || visit.in_loop;
                match visit.statement {
                    Statement::Call { function: callee, .. } => {
                        let callee = &mut reach[callee.index()];
                        callee.paths = callee.paths.saturating_add(paths);
                        callee.in_loop |= in_loop;
                    }
                    Statement::Emit(range) => {
                        for handle in range.clone().filter(|&handle| is_site(module, function, handle)) {
                            let slot_count = if in_loop { paths.max(SLOTS_IN_A_LOOP) } else { paths };
                            sites.add((place, handle), slot_count);
                        }
                    }
                    _ => {}
                }
            }
        }
        sites
    }

    fn add(&mut self, key: (usize, Handle<Expression>), slot_count: u32) {
        let site = Site { index: self.by_expression.len() as u32, first_slot: self.slots, slot_count };
        self.by_expression.insert(key, site);
        self.slots = self.slots.saturating_add(slot_count);
    }
}

fn is_site(module: &Module, function: &Function, expression: Handle<Expression>) -> bool {
    match function.expressions[expression] {
        Expression::Derivative { .. } => true,
        // A depth texture has one level to choose from.
        Expression::ImageSample { image, level, .. } if level.implicit_derivatives() => {
            !walk::opaque_type(module, function, image)
                .is_some_and(|ty| walk::is_depth_texture(&module.types[ty].inner))
        }
        _ => false,
    }
}

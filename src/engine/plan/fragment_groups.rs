//! Which draws of a batch share a dispatch that runs a fragment shader.
//!
//! The winners of a run of opaque draws can be shaded in any order, so all its draws with equal inputs form one
//! group. Ordered draws can share a dispatch only with their neighbours. Textures that are in binding arrays need
//! not be equal: each set of them is one more element of the group's arrays.

use std::collections::HashMap;
use std::ops::Range;

use crate::engine::draw::Inputs;
use crate::engine::steps::Resource;
use crate::shader::TEXTURE_ARRAY_LENGTH;

pub(super) struct FragmentGroup {
    /// Without the binding arrays.
    inputs: Inputs,
    /// For each index of the arrays, the draw's bindings that go there.
    elements: Vec<Vec<(u32, Resource)>>,
    /// From its first draw to its last. Draws of other groups may lie between.
    pub draws: Range<usize>,
}

impl FragmentGroup {
    pub fn inputs(&self) -> Inputs {
        let mut inputs = self.inputs.clone();
        let mut arrays = self.elements[0].clone();
        for element in &self.elements[1..] {
            for ((_, array), (_, more)) in arrays.iter_mut().zip(element) {
                if let (Resource::Views(views), Resource::Views(more)) = (array, more) {
                    views.extend_from_slice(more);
                }
            }
        }
        inputs.call.resources[2] = arrays;
        inputs
    }
}

#[derive(Default)]
pub(super) struct FragmentGroups {
    /// In the order of their first draws. A group's number is its place here.
    pub all: Vec<FragmentGroup>,
    /// The groups that later draws can join.
    open: HashMap<Inputs, u32>,
}

impl FragmentGroups {
    /// Adds the next draw, and returns the number of its group and the index of its textures there.
    pub fn add(&mut self, draw: usize, inputs: &Inputs, is_ordered: bool) -> (u32, u32) {
        let mut inputs = inputs.clone();
        let element = std::mem::take(&mut inputs.call.resources[2]);
        if let Some(&number) = self.open.get(&inputs) {
            let group = &mut self.all[number as usize];
            let known = group.elements.iter().position(|other| *other == element);
            let index = known.unwrap_or(group.elements.len()) as u32;
            if index < TEXTURE_ARRAY_LENGTH {
                group.elements.extend(known.is_none().then_some(element));
                group.draws.end = draw + 1;
                return (number, index);
            }
        }
        if is_ordered {
            self.close();
        }
        let number = self.all.len() as u32;
        self.all.push(FragmentGroup {
            inputs: inputs.clone(),
            elements: vec![element],
            draws: draw..draw + 1,
        });
        self.open.insert(inputs, number);
        (number, 0)
    }

    /// Lets no later draw join a group so far.
    pub fn close(&mut self) {
        self.open.clear();
    }
}

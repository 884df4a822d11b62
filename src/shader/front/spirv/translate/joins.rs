//! Blocks where branches meet again before their construct's merge block.
//!
//! Such a block cannot be written in the place of a branch to it, since there are several. So each branch sets a
//! flag and runs out to the end of the construct, where the block follows within a test of that flag.

use std::collections::{BTreeMap, HashMap, HashSet};

use naga::{Block, Scalar, Statement};

use super::Translator;
use crate::shader::builder::Value;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::problem::Result;
use crate::shader::front::spirv::program::Function;

#[derive(Default)]
pub(super) struct Joins {
    /// For each, a rank that is above that of every block which leads to it.
    ranks: HashMap<Id, usize>,
    /// By rank, those of the current construct that a branch has led to, each with a pointer to its flag.
    awaited: BTreeMap<usize, (Id, Value)>,
}

impl Joins {
    pub fn of(function: &Function) -> Self {
        let order = reverse_postorder(function);
        let ranks: HashMap<Id, usize> = order.iter().copied().zip(0..).collect();
        let (mut entries, mut has_own_place) = (HashMap::<Id, u32>::new(), HashSet::new());
        for (rank, label) in order.iter().enumerate() {
            let block = &function.blocks[label];
            let successors = HashSet::<Id>::from_iter(block.successors());
            for &next in successors.iter().filter(|next| ranks.get(next).is_some_and(|&own| own > rank)) {
                *entries.entry(next).or_default() += 1;
            }
            has_own_place.extend(block.merge);
            has_own_place.extend(block.continue_target.filter(|target| target != label));
            if block.terminator.op == spirv::Op::Switch {
                has_own_place.extend(successors);
            }
        }
        let joins = entries.into_iter().filter(|(label, count)| *count > 1 && !has_own_place.contains(label));
        Self { ranks: joins.map(|(label, _)| (label, ranks[&label])).collect(), awaited: BTreeMap::new() }
    }

    pub fn contains(&self, label: Id) -> bool {
        self.ranks.contains_key(&label)
    }
}

/// The blocks that can be reached, in an order in which only a loop's back edge leads backwards.
fn reverse_postorder(function: &Function) -> Vec<Id> {
    let (mut order, mut seen) = (Vec::new(), HashSet::new());
    let mut pending = vec![(function.first_block, false)];
    while let Some((label, is_finished)) = pending.pop() {
        if is_finished {
            order.push(label);
        } else if let Some(block) = function.blocks.get(&label).filter(|_| seen.insert(label)) {
            pending.push((label, true));
            pending.extend(block.successors().map(|next| (next, false)));
        }
    }
    order.reverse();
    order
}

impl Translator<'_> {
    /// Branches to a join. Nothing more may be written until the construct ends.
    pub fn go_to_join(&mut self, label: Id) {
        let (out, joins) = (self.out, &mut self.body.joins);
        let new_flag = || (label, out.local(out.numeric(Scalar::BOOL, None)));
        let &mut (_, flag) = joins.awaited.entry(joins.ranks[&label]).or_insert_with(new_flag);
        out.store(flag, out.boolean(true));
    }

    /// Runs `write` for the start of a construct, and then writes the joins that lie in it.
    pub fn with_joins<T>(&mut self, write: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (out, outer) = (self.out, std::mem::take(&mut self.body.joins.awaited));
        let written = write(self)?;
        while let Some((_, (label, flag))) = self.body.joins.awaited.pop_first() {
            let condition = out.load(flag);
            let accept = self.nested(|this| {
                // A loop may come here again.
                out.store(flag, out.boolean(false));
                this.construct(label).and_then(|next| this.go_on(next))
            })?;
            out.push(Statement::If { condition, accept, reject: Block::new() });
        }
        self.body.joins.awaited = outer;
        Ok(written)
    }
}

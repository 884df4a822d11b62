//! Writes the cases of a switch, in as many rounds as falling through takes.

use naga::{Block, Statement, SwitchCase, SwitchValue};

use super::writer::Writer;
use crate::shader::builder::Value;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::problem::Result;
use crate::shader::front::spirv::problem::unstructured;

/// The values of a switch that lead to one block.
pub(super) struct Arm {
    pub target: Id,
    pub values: Vec<SwitchValue>,
    /// Stores the phis, for when the switch leads straight here.
    pub entry: Block,
    pub body: Block,
}

/// For each case, its round: how many others can run before it, by falling through.
pub(super) fn rounds(count: usize, falls: &[(usize, usize)]) -> Result<Vec<usize>> {
    let mut rounds = vec![0; count];
    for _ in 0..=falls.len() {
        let before = rounds.clone();
        falls.iter().for_each(|&(from, to)| rounds[to] = rounds[to].max(rounds[from] + 1));
        if rounds == before {
            return Ok(rounds);
        }
    }
    Err(unstructured())
}

/// Writes a switch on `selector`, and then one on `next` for each further round.
pub(super) fn write_switches(
    out: &Writer,
    selector: Value,
    arms: Vec<Arm>,
    rounds: &[usize],
    next: Option<Value>,
) {
    let case = |value, body| SwitchCase { value, body, fall_through: false };
    let mut first = Vec::new();
    let mut later = vec![Vec::new(); rounds.iter().copied().max().unwrap_or(0)];
    for (index, (mut arm, &round)) in (0..).zip(arms.into_iter().zip(rounds)) {
        match next.filter(|_| round > 0) {
            Some(next) => {
                arm.entry.extend_block(out.block(|| out.store(next, out.uint(index))));
                later[round - 1].push(case(SwitchValue::U32(index), arm.body));
            }
            None => arm.entry.extend_block(arm.body),
        }
        let last = arm.values.pop().expect("an arm has a value");
        first.extend(
            arm.values
                .into_iter()
                .map(|value| SwitchCase { fall_through: true, ..case(value, Block::new()) }),
        );
        first.push(case(last, arm.entry));
    }
    if let Some(next) = next {
        out.store(next, out.uint(u32::MAX));
    }
    out.push(Statement::Switch { selector, cases: first });
    for (mut cases, next) in later.into_iter().zip(next.into_iter().cycle()) {
        cases.push(case(SwitchValue::Default, Block::new()));
        out.push(Statement::Switch { selector: out.load(next), cases });
    }
}

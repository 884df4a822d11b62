//! Building composite values, and taking them apart.

use naga::{BinaryOperator, Expression, SwizzleComponent};
use spirv::Op;

use super::Translator;
use crate::shader::builder::Value;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::problem::{Problem, Result};
use crate::shader::front::spirv::types::{Type, vector_size};

impl Translator<'_> {
    pub fn composite(&mut self, op: Op, ty: Id, operands: &[u32]) -> Result<Option<Value>> {
        let out = self.out;
        Ok(Some(match (op, operands) {
            (Op::CompositeConstruct, []) => self.zero(ty)?,
            // Types that differ only in layout or signedness are one type in the IR.
            (Op::CopyObject | Op::CopyLogical, &[value]) | (Op::ExpectKHR, &[value, _]) => {
                self.value(value)?
            }
            (Op::CompositeConstruct, parts) => out.compose(self.value_type(ty)?, self.values(parts)?),
            (Op::CompositeConstructReplicateEXT, &[part]) => {
                let whole = self.value_type(ty)?;
                out.compose(whole, vec![self.value(part)?; self.program.part_count(ty)? as usize])
            }
            (Op::CompositeExtract, &[whole, ref path @ ..]) => {
                path.iter().fold(self.value(whole)?, |whole, &index| out.part(whole, index))
            }
            (Op::CompositeInsert, &[part, whole, ref path @ ..]) => {
                let (part, whole) = (self.value(part)?, self.value(whole)?);
                self.insert_part(ty, whole, path, part)?
            }
            (Op::VectorExtractDynamic, &[vector, index]) => {
                let vector = self.value(vector)?;
                out.element(vector, self.value(index)?, out.size_of(vector).map_or(1, u32::from))
            }
            (Op::VectorInsertDynamic, &[vector, component, index]) => {
                let (vector, component, index) =
                    (self.value(vector)?, self.value(component)?, self.value(index)?);
                let choose =
                    |(k, old)| out.select(out.with_uint(index, BinaryOperator::Equal, k), component, old);
                out.vector(&Vec::from_iter((0..).zip(out.components(vector)).map(choose)))
            }
            (Op::VectorShuffle, &[first, second, ref picks @ ..]) => self.shuffle(first, second, picks)?,
            (Op::Select, &[condition, accept, reject]) => {
                self.value_type(ty)?;
                let (condition, accept, reject) =
                    (self.value(condition)?, self.value(accept)?, self.value(reject)?);
                if self.program.numeric(ty).is_ok() {
                    return Ok(Some(out.select(condition, accept, reject)));
                }
                let chosen = out.stored(reject);
                out.when(condition, || out.store(chosen, accept));
                out.load(chosen)
            }
            _ => return Ok(None),
        }))
    }

    fn insert_part(&mut self, ty: Id, whole: Value, path: &[u32], part: Value) -> Result<Value> {
        let (out, Some((&chosen, rest))) = (self.out, path.split_first()) else { return Ok(part) };
        let (handle, count) = (self.value_type(ty)?, self.program.part_count(ty)?);
        if chosen >= count {
            return Err(Problem::malformed(Op::CompositeInsert));
        }
        // An array may be too long to rebuild element by element.
        if let Type::Array { .. } = self.program.ty(ty)? {
            let copy = out.stored(whole);
            out.store(path.iter().fold(copy, |pointer, &index| out.part(pointer, index)), part);
            return Ok(out.load(copy));
        }
        let mut parts = Vec::from_iter((0..count).map(|index| out.part(whole, index)));
        let changed = &mut parts[chosen as usize];
        *changed = self.insert_part(self.program.part_type(ty, Some(chosen))?, *changed, rest, part)?;
        Ok(out.compose(handle, parts))
    }

    fn shuffle(&mut self, first: Id, second: Id, picks: &[u32]) -> Result<Value> {
        let (out, first) = (self.out, self.value(first)?);
        let sizes = vector_size(picks.len()).zip(out.size_of(first).map(u32::from));
        let (size, split) = sizes.ok_or_else(|| Problem::malformed(Op::VectorShuffle))?;
        // The highest number asks for an undefined component.
        let picks = picks.iter().map(|&pick| if pick == u32::MAX { 0 } else { pick });
        if picks.clone().all(|pick| pick < split) {
            let mut pattern = [SwizzleComponent::X; 4];
            pattern
                .iter_mut()
                .zip(picks)
                .for_each(|(letter, pick)| *letter = SwizzleComponent::XYZW[pick as usize]);
            return Ok(out.emit(Expression::Swizzle { size, vector: first, pattern }));
        }
        let second = self.value(second)?;
        let component =
            |pick: u32| if pick < split { out.part(first, pick) } else { out.part(second, pick - split) };
        Ok(out.vector(&Vec::from_iter(picks.map(component))))
    }
}

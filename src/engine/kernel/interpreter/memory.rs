//! Loads and stores: of variables, and of the few bindings that the interpreter has.

use naga::{AtomicFunction, GlobalVariable, ScalarKind, TypeInner};

use super::op::Operand::Constant;
use super::op::{Op, Operand, ZERO};
use super::statements::Translator;
use super::value::{Place, Value, part_type};
use super::{Translated, Unsupported};
use crate::engine::kernel::layout::binding;

/// `Params::zero` and `control_zero` come first. They only hide things from a compiler, which would fuse floats or
/// unroll loops. Nothing here does either.
const HIDDEN_ZEROS: u32 = 2;

impl Translator<'_> {
    pub fn global(&mut self, global: &GlobalVariable) -> Translated<Value> {
        if let Some(naga::ResourceBinding { binding, .. }) = global.binding {
            let ty = self.module.types[global.ty].inner.clone();
            return Ok(Value::Bound(Place { binding, first_word: ZERO, ty }.into()));
        }
        if global.space != naga::AddressSpace::Private {
            return Err(Unsupported::of(global));
        }
        let variable = self.variable(global.ty)?;
        if let Some(init) = global.init {
            let value = self.constant(init)?;
            self.store(&variable, &value)?;
        }
        Ok(variable)
    }

    pub fn place_within(&mut self, place: &Place, index: Operand) -> Translated<Value> {
        let (offset, member) = match (&place.ty, index) {
            (TypeInner::Struct { members, .. }, Constant(index)) => {
                (Constant(members[index as usize].offset / 4), index as usize)
            }
            (TypeInner::Array { stride, .. }, _) => {
                (self.code.two(Op::Multiply, index, Constant(stride / 4)), 0)
            }
            (TypeInner::Vector { .. }, _) => (index, 0),
            _ => return Err(Unsupported::of(place)),
        };
        let (first_word, ty) =
            (self.code.two(Op::Add, place.first_word, offset), part_type(self.module, &place.ty, member)?);
        Ok(Value::Bound(Place { binding: place.binding, first_word, ty }.into()))
    }

    pub fn load(&mut self, pointer: &Value) -> Translated<Value> {
        Value::zip([pointer], &mut |[leaf]| match leaf {
            &Value::Cell(cell, kind) => Ok(Value::Word((self.code.cells[cell], kind))),
            Value::Bound(place) => self.load_bound(place),
            _ => Err(Unsupported::of(leaf)),
        })
    }

    fn load_bound(&mut self, place: &Place) -> Translated<Value> {
        let shape = Value::of_type(self.module, &place.ty, &mut |kind| Value::Word((ZERO, kind)))?;
        let Value::Word((_, kind)) = shape else {
            let parts =
                (0..shape.parts().len() as u32).map(|index| self.place_within(place, Constant(index)));
            let pointers = parts.collect::<Translated<_>>()?;
            return self.load(&pointers);
        };
        let op = match (place.binding, place.first_word) {
            (binding::PARAMS, Constant(..HIDDEN_ZEROS)) => return Ok(shape),
            (binding::PARAMS, _) => Op::LoadParameter,
            (binding::INDICES, _) => Op::LoadIndices,
            (binding::RESTART_TABLE, _) => Op::LoadRestarts,
            (binding::SCRATCH, _) => Op::LoadScratch,
            _ => return Err(Unsupported::of(place)),
        };
        Ok(Value::Word((self.code.two(op, place.first_word, ZERO), kind)))
    }

    pub fn store(&mut self, pointer: &Value, value: &Value) -> Translated<()> {
        match (pointer, value) {
            (Value::Composite(pointers), Value::Composite(values)) => pointers
                .iter()
                .zip(values.iter())
                .try_for_each(|(pointer, value)| self.store(pointer, value))?,
            (&Value::Cell(cell, _), &Value::Word((word, _))) => self.code.cells[cell] = word,
            (Value::Bound(place), &Value::Word((word, _))) if place.binding == binding::SCRATCH => {
                self.code.two(Op::StoreScratch, place.first_word, word);
            }
            _ => return Err(Unsupported::of(pointer)),
        }
        Ok(())
    }

    /// Only an addition gives the word that was there before.
    pub fn atomic(&mut self, pointer: &Value, function: AtomicFunction, value: &Value) -> Translated<Value> {
        let Value::Bound(place) = pointer else { return Err(Unsupported::of(pointer)) };
        let op = match (place.binding, function) {
            (binding::SCRATCH, AtomicFunction::Add) => Op::AddToScratch,
            (binding::SCRATCH, AtomicFunction::Max) => Op::RaiseScratch,
            (binding::DISPATCH_SIZES, AtomicFunction::Max) => Op::RaiseDispatchSize,
            _ => return Err(Unsupported::of((place, function))),
        };
        let before = Value::Word((self.code.two(op, place.first_word, value.word()?.0), ScalarKind::Uint));
        Ok(if op == Op::AddToScratch { before } else { Value::from_iter([]) })
    }

    pub fn load_texel(&mut self, texture: &Value, at: &Value) -> Translated<Value> {
        let op = match binding_of(texture)? {
            binding::DRAW_TABLE => Op::LoadTable,
            binding if [binding::VERTICES[0], binding::PRIMITIVES[0]].contains(&binding) => Op::LoadGeometry,
            _ => return Err(Unsupported::of(texture)),
        };
        let [x, y] = words(at)?;
        Ok((0..4)
            .map(|word| Value::Word((self.code.three(op, [x, y, Constant(word)]), ScalarKind::Uint)))
            .collect())
    }

    pub fn store_texel(&mut self, texture: &Value, at: &Value, texel: &Value) -> Translated<()> {
        if binding_of(texture)? != binding::PRIMITIVES[1] {
            return Err(Unsupported::of(texture));
        }
        let ([x, y], [first, second, third, last]) = (words(at)?, words(texel)?);
        self.code.three(Op::HoldWords, [first, second, third]);
        self.code.three(Op::StoreTexel, [x, y, last]);
        Ok(())
    }
}

fn binding_of(texture: &Value) -> Translated<u32> {
    if let Value::Bound(place) = texture { Ok(place.binding) } else { Err(Unsupported::of(texture)) }
}

fn words<const COUNT: usize>(vector: &Value) -> Translated<[Operand; COUNT]> {
    let words = vector.parts().iter().map(|part| Ok(part.word()?.0)).collect::<Translated<Vec<_>>>()?;
    words.try_into().map_err(Unsupported::of)
}

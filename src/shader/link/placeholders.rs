//! The operations of SPIR-V that naga's IR has no expression for.

use naga::{Expression, Handle, Scalar};

use super::function::Importer;
use super::kernel::Missing;
use crate::shader::builder::Value;
use crate::shader::front::annotations::Placeholder;
use crate::shader::words;

impl Importer<'_, '_> {
    /// What stands for a call to a placeholder.
    pub fn placeholder(
        &mut self,
        placeholder: Placeholder,
        arguments: &[Handle<Expression>],
    ) -> Result<Value, Missing> {
        match (placeholder, arguments) {
            (Placeholder::HelperInvocation, []) => self.ask_kernel("shader_is_helper", Vec::new()),
            (Placeholder::InterpolateAtCentroid { location }, _) => {
                self.input("input_at_centroid", location, arguments)
            }
            (Placeholder::InterpolateAtSample { location }, _) => {
                self.input("input_at_sample", location, arguments)
            }
            (Placeholder::InterpolateAtOffset { location }, _) => {
                self.input("input_at_offset", location, arguments)
            }
            (Placeholder::QueryLod, &[image, sampler, coordinate, x, y]) => {
                let arguments = [coordinate, x, y].map(|argument| self.three_floats(argument)).to_vec();
                self.call_routine(self.access(image, Some(sampler))?, "query_lod", arguments)
            }
            (Placeholder::ImageAtomic(op), &[image, texel, value, comparator]) => {
                let operands = [texel, value, comparator].map(|operand| self.value(operand));
                self.image_atomic(image, op, operands)
            }
            (Placeholder::Precise, &[old]) => {
                let (length, value) = (self.length_of(old), self.value(old));
                let padded = self.out.resize(value, Scalar::F32, length, 4);
                let rounded = self.ask_kernel("shader_precise", vec![padded])?;
                Ok(self.out.resize(rounded, Scalar::F32, 4, length))
            }
            _ => Err(Missing("a placeholder with such arguments")),
        }
    }

    /// Asks the kernel for the input at `location`, which it knows by its first word.
    fn input(
        &mut self,
        hook: &'static str,
        location: u32,
        more: &[Handle<Expression>],
    ) -> Result<Value, Missing> {
        let inputs = &self.linker.shader.interface().inputs;
        let index = inputs.iter().position(|input| input.location == location).ok_or(Missing(hook))?;
        let mut arguments = vec![self.out.number(words::input(index))];
        arguments.extend(more.iter().map(|&argument| self.value(argument)));
        self.ask_kernel(hook, arguments)
    }
}

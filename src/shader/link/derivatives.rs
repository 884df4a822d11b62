//! Derivatives, as differences between the operands of a quad's four pixels.

use naga::{
    BinaryOperator, DerivativeAxis, DerivativeControl, Expression, Handle, Literal, MathFunction, Scalar,
};

use super::function::Importer;
use super::kernel::Missing;
use super::quad::Site;
use crate::shader::builder::Value;

impl Importer<'_, '_> {
    pub fn derivative(
        &mut self,
        axis: DerivativeAxis,
        control: DerivativeControl,
        operand: Handle<Expression>,
    ) -> Result<Value, Missing> {
        let [x, y] = self.gradients(operand, control != DerivativeControl::Coarse)?;
        Ok(match axis {
            DerivativeAxis::X => x,
            DerivativeAxis::Y => y,
            DerivativeAxis::Width => {
                let [left, right] = [x, y].map(|value| self.out.unary_math(MathFunction::Abs, value));
                self.out.binary(left, BinaryOperator::Add, right)
            }
        })
    }

    /// d/dx and d/dy of a scalar or vector, each of the same type as it.
    pub fn gradients(&mut self, operand: Handle<Expression>, fine: bool) -> Result<[Value; 2], Missing> {
        self.traits.takes_derivatives = true;
        let site = Site::add(self.out.module);
        self.linker.sites.push(site);
        let (length, value) = (self.length_of(operand), self.value(operand));
        let padded = self.out.resize(value, Scalar::F32, length, 4);
        let operands = self.out.call(site.function, vec![padded]);
        let fine = self.out.literal(Literal::Bool(fine));
        let columns = self.ask_kernel("quad_derivatives", vec![operands, fine])?;
        Ok([0, 1].map(|axis| {
            let column = self.out.part(columns, axis);
            self.out.resize(column, Scalar::F32, 4, length)
        }))
    }
}

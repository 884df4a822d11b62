//! The values that the host gives to `override` declarations.

use std::collections::HashMap;

use wesl::syntax::{
    Attribute, Attributes, BinaryOperator, Declaration, DeclarationKind, Expression, LiteralExpression,
};
use wesl::{Feature, Features};

pub(super) enum Value {
    Flag(bool),
    Count(u32),
    /// In WGSL.
    Expression(String),
}

#[derive(Default)]
pub(super) struct Values(HashMap<&'static str, Value>);

impl Values {
    pub fn set(&mut self, name: &'static str, value: Value) {
        self.0.insert(name, value);
    }

    pub fn is_true(&self, name: &str) -> bool {
        matches!(self.0.get(name), Some(Value::Flag(true)))
    }

    /// A condition on a flag that has no value stays in the text, where naga refuses it if it is reached.
    pub fn features(&self) -> Features {
        let flags = self.0.iter().filter_map(|(name, value)| match value {
            Value::Flag(on) => Some((name.to_string(), Feature::from(*on))),
            _ => None,
        });
        Features { default: Feature::Keep, flags: flags.collect() }
    }

    /// The value of an integer, or of the name of a count.
    pub fn count_of(&self, expression: &Expression) -> Option<u32> {
        match expression {
            Expression::Literal(LiteralExpression::U32(count)) => Some(*count),
            Expression::Literal(LiteralExpression::AbstractInt(count)) => u32::try_from(*count).ok(),
            Expression::TypeOrIdentifier(name) => match self.0.get(name.ident.name().as_str()) {
                Some(Value::Count(count)) => Some(*count),
                _ => None,
            },
            _ => None,
        }
    }

    /// Turns an `override` that has a value into a constant.
    pub fn fill_in(&self, declaration: &mut Declaration) -> Result<(), String> {
        let value = self.0.get(declaration.ident.name().as_str());
        let Some(value) = value.filter(|_| declaration.kind == DeclarationKind::Override) else {
            return Ok(());
        };
        let initializer = match value {
            Value::Flag(on) => Expression::Literal(LiteralExpression::Bool(*on)),
            Value::Count(count) => Expression::Literal(LiteralExpression::U32(*count)),
            Value::Expression(text) => {
                text.parse().map_err(|error| format!("in the value `{text}`: {error}"))?
            }
        };
        declaration.kind = DeclarationKind::Const;
        declaration.initializer = Some(initializer.into());
        Ok(())
    }

    /// Settles `@if(COUNT > 2)`, as WESL's own conditions know only flags.
    pub fn settle_comparisons(&self, attributes: &mut Attributes) {
        for attribute in attributes {
            if let Attribute::If(condition) | Attribute::Elif(condition) = attribute.node_mut()
                && let Expression::Binary(binary) = condition.node()
                && binary.operator == BinaryOperator::GreaterThan
            {
                *condition = match (self.count_of(&binary.left), self.count_of(&binary.right)) {
                    (Some(left), Some(right)) => {
                        Expression::Literal(LiteralExpression::Bool(left > right)).into()
                    }
                    // A count that has no value is left as a bare name, like a flag that has none.
                    _ => binary.left.clone(),
                };
            }
        }
    }
}

//! The values that the host gives to `override` declarations, and the conditions that they decide.

use std::collections::HashMap;
use std::fmt;

pub(super) enum Value {
    Flag(bool),
    Count(u32),
    /// In WGSL.
    Expression(String),
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(on) => write!(formatter, "{on}"),
            Self::Count(count) => write!(formatter, "{count}u"),
            Self::Expression(text) => formatter.write_str(text),
        }
    }
}

#[derive(Default)]
pub(super) struct Values(HashMap<&'static str, Value>);

impl Values {
    pub fn set(&mut self, name: &'static str, value: Value) {
        self.0.insert(name, value);
    }

    pub fn get(&self, name: &str) -> Result<&Value, String> {
        self.0.get(name).ok_or_else(|| format!("the host gave `{name}` no value"))
    }

    /// The value of an integer, or of the name of a count.
    pub fn count(&self, text: &str) -> Result<u32, String> {
        text.trim_end_matches('u').parse().or_else(|_| match self.get(text)? {
            Value::Count(count) => Ok(*count),
            _ => Err(format!("`{text}` is no count")),
        })
    }

    /// `condition` has no spaces and no parentheses. Its terms are `FLAG`, `!FLAG` and `COUNT>2`.
    pub fn holds(&self, condition: &str) -> Result<bool, String> {
        if let Some((left, right)) = condition.split_once("||") {
            Ok(self.holds(left)? || self.holds(right)?)
        } else if let Some((left, right)) = condition.split_once("&&") {
            Ok(self.holds(left)? && self.holds(right)?)
        } else if let Some((left, right)) = condition.split_once('>') {
            Ok(self.count(left)? > self.count(right)?)
        } else if let Some(flag) = condition.strip_prefix('!') {
            Ok(!self.holds(flag)?)
        } else if let Value::Flag(on) = self.get(condition)? {
            Ok(*on)
        } else {
            Err(format!("`{condition}` is no flag"))
        }
    }
}

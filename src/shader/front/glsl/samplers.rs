//! Splits each combined image sampler into a texture and a sampler, the only form that naga reads.
//!
//! ```glsl
//! uniform sampler2D a;      // uniform texture2D a; uniform sampler A;
//! vec4 f(sampler2D b);      // vec4 f(texture2D b, sampler B);
//! f(a) + texture(a, uv)     // f(a, A) + texture(sampler2D(a, A), uv)
//! ```
//!
//! A name is rewritten only where a function takes a combined sampler, so a local variable may shadow it.

use std::collections::{HashMap, HashSet};

use super::tokens::{self, Item, Token, spell, text_at};
use crate::shader::front::combined::SAMPLER_PREFIX;
use crate::shader::source::Source;
use crate::shader::{ShaderError, support};

/// A type such as `usampler2D` or `sampler2DShadow`, and its halves.
#[derive(Clone)]
struct Combined {
    name: String,
    texture: String,
    sampler: &'static str,
}

impl Combined {
    fn parse(name: &str) -> Option<Self> {
        let (kind, shape) = name.split_once("sampler")?;
        let (shape, sampler) =
            shape.strip_suffix("Shadow").map_or((shape, "sampler"), |s| (s, "samplerShadow"));
        let dimension = shape.strip_suffix("Array").unwrap_or(shape);
        let is_type =
            matches!(kind, "" | "i" | "u") && matches!(dimension, "1D" | "2D" | "3D" | "Cube" | "2DMS");
        is_type.then(|| Self { name: name.to_owned(), texture: format!("{kind}texture{shape}"), sampler })
    }
}

#[derive(Default)]
struct Splitter {
    globals: HashMap<String, Combined>,
    /// Each function's name with the position of each parameter that is a combined sampler.
    parameters: HashSet<(String, usize)>,
}

pub(super) fn split(source: &Source, items: Vec<Item>) -> Result<Vec<Item>, ShaderError> {
    let mut splitter = Splitter::default();
    let split_item = |item: Item| {
        let declared =
            item.iter().enumerate().find_map(|(at, token)| Some((at, Combined::parse(&token.text)?)));
        match declared {
            Some((at, _)) if [1, 2].iter().any(|ahead| text_at(&item, at + ahead) == "[") => {
                Err(source.unsupported(item[at].line, support::BINDING_ARRAYS))
            }
            Some((at, ty)) if tokens::has_qualifier(&item, "uniform") => Ok(splitter.global(&item, at, ty)),
            _ => Ok(splitter.function(&item)),
        }
    };
    items.into_iter().map(split_item).collect()
}

impl Splitter {
    /// `item[at]` is the type.
    fn global(&mut self, item: &[Token], at: usize, ty: Combined) -> Item {
        let (qualifiers, name, line) = (&item[..at], text_at(item, at + 1), item[at].line);
        let mut split = qualifiers.to_vec();
        split.extend(spell(&format!("{} {SAMPLER_PREFIX}{name} ;", ty.sampler), line));
        split.extend_from_slice(qualifiers);
        split.extend(spell(&ty.texture, line));
        split.extend_from_slice(&item[at + 1..]);
        self.globals.insert(name.to_owned(), ty);
        split
    }

    fn function(&mut self, item: &[Token]) -> Item {
        let mut locals = HashMap::new();
        // For each open parenthesis, the name before it and the commas since.
        let mut calls: Vec<(&str, usize)> = Vec::new();
        let (mut split, mut at) = (Item::new(), 0);
        while let Some(token) = item.get(at) {
            let (name, next) = (token.text.as_str(), text_at(item, at + 1));
            let (callee, position) = calls.last().copied().unwrap_or_default();
            let mut replacement = None;
            match name {
                "(" => calls.push((text_at(item, at.wrapping_sub(1)), 0)),
                ")" => _ = calls.pop(),
                "," => calls.last_mut().into_iter().for_each(|(_, position)| *position += 1),
                _ => {}
            }
            if let Some(ty) = Combined::parse(name).filter(|_| next != "(") {
                self.parameters.insert((callee.to_owned(), position));
                // A prototype need not name its parameters.
                let parameter = if matches!(next, "," | ")") { "unnamed" } else { next };
                at += usize::from(parameter == next);
                replacement =
                    Some(format!("{} {parameter} , {} {SAMPLER_PREFIX}{parameter}", ty.texture, ty.sampler));
                locals.insert(parameter, ty);
            } else if let Some(ty) =
                locals.get(name).or(self.globals.get(name)).filter(|_| matches!(next, "," | ")"))
            {
                let halves = format!("{name} , {SAMPLER_PREFIX}{name}");
                if self.parameters.contains(&(callee.to_owned(), position)) {
                    replacement = Some(halves);
                } else if position == 0 && (callee.starts_with("texture") || callee.starts_with("texelFetch"))
                {
                    replacement = Some(format!("{} ( {halves} )", ty.name));
                }
            }
            split.extend(spell(replacement.as_deref().unwrap_or(name), token.line));
            at += 1;
        }
        split
    }
}

//! Two rewrites of loops, which make kernels several times faster on CPU drivers.
//!
//! A loop that is marked `@unroll` is unrolled, so that arrays which it indexes stay in registers. Drivers
//! unroll only when they see fit, and a CPU driver goes through a dynamic index one lane at a time.
//!
//! Every other loop with a condition is entered only if it has a first round, and then tests at its end.
//! llvmpipe leaves a loop only at its end, so a test at the top costs one more run of the whole body.

use super::tokens::{Token, first, split_at_brackets};
use super::writer::{Jumps, Writer, Written};

impl Writer<'_> {
    /// Writes a statement that begins with `keyword`.
    pub fn with_jumps_of(
        &mut self,
        keyword: &str,
        tokens: &[Token],
        write: impl FnOnce(&mut Self) -> Written,
    ) -> Written {
        let outside = self.jumps;
        self.jumps = match keyword {
            "break" if outside.breaks_unrolled => {
                return Err(self.refusal(tokens, "an unrolled loop cannot `break`"));
            }
            "continue" if outside.continues_unrolled => {
                return Err(self.refusal(tokens, "an unrolled loop cannot `continue`"));
            }
            "unroll" => Jumps { breaks_unrolled: true, continues_unrolled: true },
            "switch" => Jumps { breaks_unrolled: false, ..outside },
            "loop" => Jumps::default(),
            _ => outside,
        };
        write(self)?;
        self.jumps = outside;
        Ok(())
    }

    /// A copy of the body for each round, in which the counter is a constant. So naga refuses a write to it.
    pub fn unroll(&mut self, tokens: &[Token]) -> Written {
        let form = "only a loop of the form `for (var i: u32 = 0u; i < COUNT; i++)` can be unrolled";
        let (
            [
                "for",
                "(",
                "var",
                name,
                ":",
                "u32",
                "=",
                start,
                ";",
                tested,
                "<",
                end,
                ";",
                stepped,
                "+",
                "+",
                ")",
            ],
            Some([_, body, _]),
        ) = (first(tokens), split_at_brackets(tokens, ["{", "}"]))
        else {
            return Err(self.refusal(tokens, form));
        };
        if [tested, stepped] != [name; 2] {
            return Err(self.refusal(tokens, form));
        }
        let [start, end] =
            [start, end].map(|text| self.values.count(text).map_err(|why| self.refusal(tokens, why)));
        (start?..end?).try_for_each(|round| {
            self.text(&format!(" {{ const {name}: u32 = {round}u;"), tokens);
            self.with_jumps_of("unroll", tokens, |writer| writer.braced(body))?;
            self.text(" }", &[]);
            Ok(())
        })
    }

    /// `{ start; if condition { loop { body continuing { update; break if !(condition); } } } }`
    pub fn test_at_end(&mut self, tokens: &[Token]) -> Written {
        let parts =
            split_at_brackets(tokens, ["{", "}"]).and_then(|[head, body, _]| Some((loop_head(head)?, body)));
        let Some(([start, condition, update], body)) = parts else {
            return Err(self.refusal(tokens, "this loop needs a condition and a body"));
        };
        for (text, part) in [(" { ", start), ("; if ", condition)] {
            self.text(text, tokens);
            self.copy(part)?;
        }
        self.text(" { loop {", tokens);
        // In a block of its own, the body's names cannot hide those of the condition.
        self.with_jumps_of("loop", tokens, |writer| writer.braced(body))?;
        for (text, part) in [(" continuing { ", update), ("; break if !(", condition)] {
            self.text(text, tokens);
            self.copy(part)?;
        }
        self.text("); } } } }", tokens);
        Ok(())
    }
}

/// The start, the condition and the update.
fn loop_head(head: &[Token]) -> Option<[&[Token]; 3]> {
    if first(head) == ["while"] {
        return Some([&[], &head[1..], &[]]);
    }
    let [_, inner, _] = split_at_brackets(head, ["(", ")"])?;
    Vec::from_iter(inner.split(|token| token.text == ";")).try_into().ok()
}

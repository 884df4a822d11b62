//! Multiview. Vulkan lets each view be drawn as a pass of its own, so nothing after recording knows of view masks.

use std::sync::Arc;

use super::targets::{Attachment, Targets};
use crate::command::recording::Command;
use crate::error::Result;

/// Replaces the last pass of `commands`, which has `targets` and has ended, with one for each of its views.
pub(in crate::command) fn split_into_views(commands: &mut Vec<Command>, targets: &Targets) -> Result<()> {
    let begin = commands.iter().rposition(|command| matches!(command, Command::BeginRendering(_)));
    let pass = commands.split_off(begin.unwrap_or(commands.len()));
    for (rank, view) in (0..).zip((0..u32::BITS).filter(|view| targets.view_mask >> view & 1 == 1)) {
        let own = Arc::new(Targets {
            layers: 1,
            view_mask: 0,
            view: Some(view),
            colors: targets.colors.iter().map(|color| layer_of(color, view)).collect::<Result<_>>()?,
            depth: targets.depth.as_ref().map(|depth| layer_of(depth, view)).transpose()?,
            ..targets.clone()
        });
        commands.extend(pass.iter().map(|command| match command {
            Command::BeginRendering(_) => Command::BeginRendering(own.clone()),
            Command::BeginQuery(pool, query) => Command::BeginQuery(pool.clone(), query + rank),
            other => other.clone(),
        }));
    }
    Ok(())
}

fn layer_of<T: Clone>(attachment: &Attachment<T>, layer: u32) -> Result<Attachment<T>> {
    let resolve = attachment.resolve.as_ref().map(|resolve| resolve.layer(layer)).transpose()?;
    Ok(Attachment { image: attachment.image.layer(layer)?, resolve, ..attachment.clone() })
}

//! The depth controls that act on a fragment's own depth, as flags and as commands.

use zraster::{CommandEncoder, DepthClampRange, Result};

use crate::numbers::pair;

#[derive(clap::Args, Clone, Copy, Default, PartialEq)]
pub struct Controls {
    /// Clamp depth to the clamp range. Turns depth clip off, unless --depth-clip is given
    #[arg(long)]
    pub depth_clamp: bool,
    /// Clip to the near and far planes, or do not [default: the inverse of --depth-clamp]
    #[arg(long, value_name = "BOOL", ignore_case = true)]
    pub depth_clip: Option<bool>,
    /// Put the near plane at z = -w, as in OpenGL. The projection stays the same
    #[arg(long)]
    pub depth_clip_negative_one_to_one: bool,
    /// Clamp to this range, in place of the viewport's
    #[arg(long, value_name = "MIN,MAX", value_parser = pair::<f32>, requires = "depth_clamp", allow_hyphen_values = true)]
    pub depth_clamp_range: Option<[f32; 2]>,
}

impl Controls {
    pub fn set(&self, cmd: &mut CommandEncoder) -> Result<()> {
        cmd.set_depth_clamp_enable(self.depth_clamp);
        if let Some(enable) = self.depth_clip {
            cmd.set_depth_clip_enable(enable);
        }
        cmd.set_depth_clip_negative_one_to_one(self.depth_clip_negative_one_to_one);
        let user_range = self.depth_clamp_range.map(|[min, max]| DepthClampRange::UserDefined { min, max });
        cmd.set_depth_clamp_range(user_range.unwrap_or_default())
    }
}

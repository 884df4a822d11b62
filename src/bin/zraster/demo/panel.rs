//! The six panels: their captions, their state and their tints.

use crate::lit::Controls;

/// A panel's width and height.
pub const PANEL: [u32; 2] = [480, 330];

// The tints, in sRGB: for depth at either end of the clamp range, and for depth within the bounds.
pub const NEAR_LIMIT: [u8; 3] = [255, 170, 40];
pub const FAR_LIMIT: [u8; 3] = [70, 120, 255];
pub const IN_BOUNDS: [u8; 3] = [255, 80, 200];

#[derive(Default)]
pub struct Panel {
    pub title: &'static str,
    pub caption: &'static str,
    pub controls: Controls,
    pub depth_bounds: Option<[f32; 2]>,
}

pub fn panels() -> [Panel; 6] {
    let default = Controls::default();
    let panel = |title, caption, controls| Panel { title, caption, controls, depth_bounds: None };
    [
        panel(
            "Default state",
            "The near and far planes cut the scene. Viewport depth: 0.25 to 0.75",
            default,
        ),
        panel(
            "set_depth_clamp_enable(true)",
            "Nothing is cut; depth stops at the ends of the viewport's range",
            Controls { depth_clamp: true, ..default },
        ),
        panel(
            "set_depth_clip_enable(false)",
            "Nothing is cut or clamped; depth runs past the viewport's range",
            Controls { depth_clip: Some(false), ..default },
        ),
        panel(
            "set_depth_clip_negative_one_to_one(true)",
            "The near plane moves to z = -w, as in OpenGL; the far one stays",
            Controls { depth_clip_negative_one_to_one: true, ..default },
        ),
        panel(
            "set_depth_clamp_range(0.40, 0.66)",
            "With clamp on, depth stops at the ends of your own range",
            Controls { depth_clamp: true, depth_clamp_range: Some([0.40, 0.66]), ..default },
        ),
        Panel {
            depth_bounds: Some([0.56, 0.66]),
            ..panel(
                "set_depth_bounds(0.56, 0.66)",
                "A full-screen draw lands only where stored depth is in bounds",
                default,
            )
        },
    ]
}

//! A batch of views, with several in flight.
//!
//! The host records one view while the device draws the one before. `enqueue` and `enqueue_read` return at
//! once, and the host waits only for a view that is three behind. The queue keeps its order, so all views
//! can share one pair of images.

#[path = "../common/mod.rs"]
mod common;

use std::collections::VecDeque;

use common::{Boxes, SKY, colonnade, look};
use glam::camera::rh::proj::vulkan::perspective;
use zraster::image::{RgbaImage, imageops};
use zraster::{CullMode, Device, Format, Pending, Pixels, RenderingInfo, Result};

const COLUMNS: u32 = 6;
const ROWS: u32 = 4;
const SIDE: u32 = 128;

/// A view that the device may still be drawing.
struct InFlight {
    number: u32,
    frame: Pending<()>,
    pixels: Pending<Pixels>,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    Ok(render(&Device::new()?, 3)?.save("batch_of_views.png")?)
}

fn render(device: &Device, most_in_flight: usize) -> Result<RgbaImage> {
    let boxes = Boxes::new(device, &colonnade(6.0), "")?;
    let color = device.create_image(Format::R8G8B8A8Srgb, SIDE, SIDE)?;
    let depth = device.create_image(Format::D32Sfloat, SIDE, SIDE)?;
    let mut sheet = RgbaImage::new(COLUMNS * SIDE, ROWS * SIDE);
    let mut in_flight = VecDeque::new();

    for number in 0..COLUMNS * ROWS {
        let (sin, cos) = (std::f32::consts::TAU * number as f32 / (COLUMNS * ROWS) as f32).sin_cos();
        let view = look([20.0 * sin, 11.0, 20.0 * cos - 7.5], [0.0, 1.0, -7.5]);
        let mut cmd = device.begin_commands();
        cmd.begin_rendering(&RenderingInfo::new().clear_color(&color, SKY).clear_depth_only(&depth, 1.0))?;
        boxes.bind(&mut cmd, Some("lit"), perspective(0.9, 1.0, 1.0, 100.0) * view)?;
        cmd.set_cull_mode(CullMode::Back);
        boxes.draw(&mut cmd)?;
        cmd.end_rendering()?;

        if in_flight.len() == most_in_flight {
            in_flight.pop_front().map_or(Ok(()), |oldest| collect(oldest, &mut sheet))?;
        }
        in_flight.push_back(InFlight {
            number,
            frame: device.enqueue(&cmd.end()?)?,
            pixels: color.enqueue_read()?,
        });
    }
    in_flight.into_iter().try_for_each(|view| collect(view, &mut sheet))?;
    Ok(sheet)
}

fn collect(InFlight { number, frame, pixels }: InFlight, sheet: &mut RgbaImage) -> Result<()> {
    // A fault, such as a loop that never ends, comes back here.
    frame.wait()?;
    let [x, y] = [number % COLUMNS, number / COLUMNS].map(|place| i64::from(place * SIDE));
    imageops::replace(sheet, &pixels.wait()?.to_rgba8()?, x, y);
    Ok(())
}

#[test]
fn views_in_flight_are_those_drawn_one_at_a_time() -> Result<()> {
    let device = Device::new()?;
    let sheet = render(&device, 3)?;
    assert!(sheet == render(&device, 1)?);
    common::picture::assert_matches(&sheet, "batch_of_views");
    Ok(())
}

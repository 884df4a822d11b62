//! A first triangle: `cargo run --example triangle` writes triangle.png.

use zraster::{Device, Format, RenderingInfo, ShaderModule};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    Ok(render()?.save("triangle.png")?)
}

fn render() -> zraster::Result<zraster::image::RgbaImage> {
    let device = Device::new()?;
    let shaders = ShaderModule::from_wgsl("shader.wgsl", include_str!("shader.wgsl"))?;
    let color = device.create_image(Format::R8G8B8A8Srgb, 256, 256)?;

    let mut cmd = device.begin_commands();
    cmd.begin_rendering(&RenderingInfo::new().clear_color(&color, [0.01, 0.01, 0.02, 1.0]))?;
    cmd.bind_shaders(&shaders.vertex()?, Some(&shaders.fragment()?))?;
    cmd.set_default_state();
    cmd.draw(0..3, 0..1)?;
    cmd.end_rendering()?;
    device.submit(&cmd.end()?)?;
    color.read()?.to_rgba8()
}

#[cfg(test)]
#[path = "../common/picture.rs"]
mod picture;

#[test]
fn the_triangle_covers_its_area_and_is_as_pictured() {
    let image = render().unwrap();
    // Its base and height are 192 pixels, and no pixel's centre lies on an edge.
    assert_eq!(image.pixels().filter(|pixel| *pixel != image.get_pixel(0, 0)).count(), 192 * 192 / 2);
    picture::assert_matches(&image, "triangle");
}

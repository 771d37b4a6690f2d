// One plate, moved by the camera. The pipeline's blend state lays it over the frame.

struct Placed {
    corner: vec2f,
    extent: vec2f,
    opacity: f32,
}

@group(0) @binding(0) var<uniform> placed: Placed;
@group(1) @binding(0) var plate: texture_2d<f32>;
@group(1) @binding(1) var bilinear: sampler;

@fragment
fn main(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    return textureSampleLevel(plate, bilinear, (pixel.xy - placed.corner) / placed.extent, 0.0) * placed.opacity;
}

// Lens blur: the plain mean of a disc. Colour is premultiplied, so edges get no dark fringe.

@group(0) @binding(0) var<uniform> radius: vec4f;
@group(0) @binding(1) var plate: texture_2d<f32>;

@fragment
fn main(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let last = vec2i(textureDimensions(plate)) - 1;
    let reach = i32(radius.x);
    var sum = vec4f(0.0);
    var count = 0;
    for (var y = -reach; y <= reach; y++) {
        // A GPU's square root may fall just short of a whole number.
        let half = i32(sqrt(max(radius.x * radius.x - f32(y * y), 0.0)) + 0.0001);
        for (var x = -half; x <= half; x++) {
            sum += textureLoad(plate, clamp(vec2i(pixel.xy) + vec2i(x, y), vec2i(0), last), 0);
        }
        count += 2 * half + 1;
    }
    return sum / f32(count);
}

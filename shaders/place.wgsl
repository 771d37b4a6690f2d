// Places, scales and mirrors a straight-alpha BT.709 picture, as premultiplied RGB, with a tent filter.

struct Cut {
    // Where in the canvas the plate's corner lies, and the canvas pixels for each plate pixel.
    start: vec2f,
    step: vec2f,
    canvas: vec2f,
    // The part of the canvas that the textures hold.
    held_from: vec2f,
    held_to: vec2f,
    endless: f32,
    // Alpha this near to 0 or 1 is the codec's noise.
    speck: f32,
}

@group(0) @binding(0) var<uniform> cut: Cut;
@group(0) @binding(1) var luma: texture_2d<f32>;
@group(0) @binding(2) var blue: texture_2d<f32>;
@group(0) @binding(3) var red: texture_2d<f32>;
// One texel, where the picture is opaque.
@group(0) @binding(4) var alpha: texture_2d<f32>;

// Premultiplied Y, Cb and Cr, each 0 for black.
fn texel(at: vec2i) -> vec4f {
    let raw = textureLoad(alpha, min(at, vec2i(textureDimensions(alpha)) - 1), 0).r;
    let cover = select(select(raw, 0.0, raw < cut.speck), 1.0, raw > 1.0 - cut.speck);
    let coded = vec3f(textureLoad(luma, at, 0).r, textureLoad(blue, at / 2, 0).r, textureLoad(red, at / 2, 0).r);
    return vec4f((coded * 255.0 - vec3f(16.0, 128.0, 128.0)) / vec3f(219.0, 224.0, 224.0), 1.0) * cover;
}

@fragment
fn main(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let exact = cut.start + pixel.xy * cut.step;
    if cut.endless == 0.0 && (any(exact < vec2f(0.0)) || any(exact > cut.canvas)) {
        return vec4f(0.0);
    }
    let centre = clamp(exact, vec2f(0.5), cut.canvas - 0.5) - 0.5;
    let reach = max(abs(cut.step), vec2f(1.0));
    let first = floor(max(centre - reach + 1.0, vec2f(0.0)));
    let end = min(ceil(centre + reach), cut.canvas);

    var sum = vec4f(0.0);
    var total = 0.0;
    for (var y = first.y; y < end.y; y += 1.0) {
        for (var x = first.x; x < end.x; x += 1.0) {
            let at = vec2f(x, y);
            let tent = max(1.0 - abs(at - centre) / reach, vec2f(0.0));
            total += tent.x * tent.y;
            if all(at >= cut.held_from) && all(at < cut.held_to) {
                sum += tent.x * tent.y * texel(vec2i(at - cut.held_from));
            }
        }
    }
    let mean = sum / total;
    let rgb = mean.x + vec3f(1.5748 * mean.z, -0.187324 * mean.y - 0.468124 * mean.z, 1.8556 * mean.y);
    return vec4f(rgb, mean.a);
}

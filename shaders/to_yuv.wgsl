// RGB to limited-range BT.709 4:2:0, packed as planes. Each invocation takes 8 by 2 pixels, so it writes whole words.
// There are no loops, because Direct3D's FXC compiler refuses to assign to a part of a vector by a loop's index.

@group(0) @binding(0) var frame: texture_2d<f32>;
@group(0) @binding(1) var<storage, read_write> planes: array<u32>;

const LUMA = vec3f(0.2126, 0.7152, 0.0722);

// Two by two pixels: the luma of each row, and the chroma that all four share.
struct Quad {
    upper: vec2f,
    lower: vec2f,
    blue: f32,
    red: f32,
}

fn rgb(at: vec2u) -> vec3f {
    return textureLoad(frame, min(at, textureDimensions(frame) - 1u), 0).rgb;
}

fn quad(corner: vec2u) -> Quad {
    let upper_left = rgb(corner);
    let upper_right = rgb(corner + vec2u(1u, 0u));
    let lower_left = rgb(corner + vec2u(0u, 1u));
    let lower_right = rgb(corner + vec2u(1u, 1u));
    let upper = vec2f(dot(upper_left, LUMA), dot(upper_right, LUMA));
    let lower = vec2f(dot(lower_left, LUMA), dot(lower_right, LUMA));
    let mean = (upper_left + upper_right + lower_left + lower_right) / 4.0;
    let luma = dot(mean, LUMA);
    return Quad(upper, lower, (mean.b - luma) / 1.8556, (mean.r - luma) / 1.5748);
}

fn luma_word(luma: vec4f) -> u32 {
    return pack4x8unorm((16.0 + 219.0 * luma) / 255.0);
}

fn chroma_word(chroma: vec4f) -> u32 {
    return pack4x8unorm((128.0 + 224.0 * chroma) / 255.0);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) block: vec3u) {
    let size = textureDimensions(frame);
    let blocks = vec2u((size.x + 7u) / 8u, size.y / 2u);
    if any(block.xy >= blocks) {
        return;
    }
    let corner = block.xy * vec2u(8u, 2u);
    let a = quad(corner);
    let b = quad(corner + vec2u(2u, 0u));
    let c = quad(corner + vec2u(4u, 0u));
    let d = quad(corner + vec2u(6u, 0u));

    let upper = (block.y * 2u * blocks.x + block.x) * 2u;
    let lower = upper + blocks.x * 2u;
    planes[upper] = luma_word(vec4f(a.upper, b.upper));
    planes[upper + 1u] = luma_word(vec4f(c.upper, d.upper));
    planes[lower] = luma_word(vec4f(a.lower, b.lower));
    planes[lower + 1u] = luma_word(vec4f(c.lower, d.lower));

    let words = blocks.x * blocks.y;
    let at = block.y * blocks.x + block.x;
    planes[4u * words + at] = chroma_word(vec4f(a.blue, b.blue, c.blue, d.blue));
    planes[5u * words + at] = chroma_word(vec4f(a.red, b.red, c.red, d.red));
}

// RGB to limited-range BT.709 4:2:0, packed as planes. Each invocation takes 8 by 2 pixels, so it writes whole words.

@group(0) @binding(0) var frame: texture_2d<f32>;
@group(0) @binding(1) var<storage, read_write> planes: array<u32>;

const LUMA = vec3f(0.2126, 0.7152, 0.0722);

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) block: vec3u) {
    let size = textureDimensions(frame);
    let blocks = vec2u((size.x + 7u) / 8u, size.y / 2u);
    if any(block.xy >= blocks) {
        return;
    }
    var means = array<vec3f, 4>();
    for (var y = 0u; y < 2u; y++) {
        for (var word = 0u; word < 2u; word++) {
            var luma = vec4f(0.0);
            for (var x = 0u; x < 4u; x++) {
                let at = block.xy * vec2u(8u, 2u) + vec2u(word * 4u + x, y);
                let rgb = textureLoad(frame, min(at, size - 1u), 0).rgb;
                luma[x] = dot(rgb, LUMA);
                means[word * 2u + x / 2u] += rgb / 4.0;
            }
            planes[((block.y * 2u + y) * blocks.x + block.x) * 2u + word] = pack4x8unorm((16.0 + 219.0 * luma) / 255.0);
        }
    }
    var blue = vec4f(0.0);
    var red = vec4f(0.0);
    for (var x = 0u; x < 4u; x++) {
        let luma = dot(means[x], LUMA);
        blue[x] = (means[x].b - luma) / 1.8556;
        red[x] = (means[x].r - luma) / 1.5748;
    }
    let words = blocks.x * blocks.y;
    let at = block.y * blocks.x + block.x;
    planes[4u * words + at] = pack4x8unorm((128.0 + 224.0 * blue) / 255.0);
    planes[5u * words + at] = pack4x8unorm((128.0 + 224.0 * red) / 255.0);
}

#version 100
// An opaque picture at any angle, with antialiased edges. Smithay fills in the next line.
//_DEFINES_

// At medium precision, large textures pixelate on mobile GPUs.
#ifdef GL_FRAGMENT_PRECISION_HIGH
precision highp float;
#else
precision mediump float;
#endif

uniform sampler2D tex;
uniform float alpha;
// The picture's size on the panel, in pixels.
uniform vec2 size;
varying vec2 v_coords;

void main() {
    vec2 inside = (0.5 - abs(v_coords - 0.5)) * size;
    float cover = clamp(min(inside.x, inside.y) + 0.5, 0.0, 1.0) * alpha;
    gl_FragColor = vec4(texture2D(tex, v_coords).rgb * cover, cover);
}

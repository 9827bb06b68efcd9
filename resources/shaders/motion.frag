#version 100
// One opaque picture at any angle, or with PAIR two, with antialiased edges.
// Smithay fills in the next line.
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
// What shows where no picture does; transparent if the result is blended.
uniform vec4 backdrop;
varying vec2 v_coords;

float cover(vec2 coords, vec2 pixels) {
    vec2 inside = (0.5 - abs(coords - 0.5)) * pixels;
    return clamp(min(inside.x, inside.y) + 0.5, 0.0, 1.0);
}

#ifdef PAIR
uniform sampler2D upper;
uniform float upper_alpha;
uniform vec2 upper_size;
// From the lower picture's coordinates to the upper one's.
uniform vec3 upper_x;
uniform vec3 upper_y;

void main() {
    vec2 coords = vec2(dot(upper_x, vec3(v_coords, 1.0)), dot(upper_y, vec3(v_coords, 1.0)));
    float above = cover(coords, upper_size) * upper_alpha;
    // Opacities add, where blending would let the backdrop through both pictures.
    float below = min(cover(v_coords, size) * alpha, 1.0 - above);
    vec3 pictures = texture2D(upper, coords).rgb * above + texture2D(tex, v_coords).rgb * below;
    gl_FragColor = vec4(pictures + backdrop.rgb * (1.0 - above - below), 1.0);
}
#else
void main() {
    vec4 picture = vec4(texture2D(tex, v_coords).rgb, 1.0);
    gl_FragColor = mix(backdrop, picture, cover(v_coords, size) * alpha);
}
#endif

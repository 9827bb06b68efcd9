#version 100
// A texture drawn small: each pixel is the mean of the texels that it covers.
// Smithay fills in the next line.
//_DEFINES_

#ifdef EXTERNAL
#extension GL_OES_EGL_image_external : require
#define SAMPLER samplerExternalOES
#else
#define SAMPLER sampler2D
#endif

#ifdef GL_FRAGMENT_PRECISION_HIGH
precision highp float;
#else
precision mediump float;
#endif

uniform SAMPLER tex;
uniform float alpha;
// One pixel's size, in texture coordinates.
uniform vec2 footprint;
// How many samples each way, from 2 to 4.
uniform float taps;
varying vec2 v_coords;

void main() {
    vec4 sum = vec4(0.0);
    for (float y = 0.5; y < 4.0; y++) {
        if (y > taps) break;
        for (float x = 0.5; x < 4.0; x++) {
            if (x > taps) break;
            sum += texture2D(tex, v_coords + (vec2(x, y) / taps - 0.5) * footprint);
        }
    }
    vec4 mean = sum / (taps * taps);
#ifdef NO_ALPHA
    mean.a = 1.0;
#endif
    gl_FragColor = mean * alpha;
}

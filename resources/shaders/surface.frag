#version 100
// A client's buffer. Smithay's own shader has medium precision, at which large
// textures pixelate on mobile GPUs. Smithay fills in the next line.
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
varying vec2 v_coords;

void main() {
#ifdef NO_ALPHA
    gl_FragColor = vec4(texture2D(tex, v_coords).rgb, 1.0) * alpha;
#else
    gl_FragColor = texture2D(tex, v_coords) * alpha;
#endif
}

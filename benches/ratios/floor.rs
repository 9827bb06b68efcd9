//! The least that a frame of a turn can cost: a clear and one plain quad for each picture.

use anyhow::Result;
use smithay::backend::egl::native::EGLSurfacelessDisplay;
use smithay::backend::egl::{EGLContext, EGLDisplay, get_proc_address};
use smithay::backend::renderer::gles::ffi::{self, Gles2};
use std::ffi::CStr;
use std::io::{Read, Write};
use upright::harness::Pose;

/// The argument with which this program only holds a context, for its memory to be read.
pub const BARE_CONTEXT: &str = "bare-context";

const VERTEX: &CStr = c"attribute vec4 corner; varying vec2 at;
    void main() { at = corner.zw; gl_Position = vec4(corner.xy, 0.0, 1.0); }";
const FRAGMENT: &CStr = c"precision highp float; uniform sampler2D picture; uniform float alpha;
    varying vec2 at; void main() { gl_FragColor = texture2D(picture, at) * alpha; }";

pub struct Floor {
    context: EGLContext,
    gl: Gles2,
    size: (f64, f64),
    /// The target, and two pictures.
    textures: [u32; 3],
    alpha: i32,
}

impl Floor {
    pub fn new((width, height): (i32, i32)) -> Result<Self> {
        let pixels: Vec<u8> =
            (0..width * height).flat_map(|i| [i as u8, (i >> 8) as u8, 0, 255]).collect();
        // SAFETY: the context is current for every call, and each pointer is to live data of the
        // size that the call reads or writes.
        unsafe {
            let context = EGLContext::new(&EGLDisplay::new(EGLSurfacelessDisplay)?)?;
            context.make_current()?;
            let gl = Gles2::load_with(|name| get_proc_address(name));
            let program = gl.CreateProgram();
            for (kind, source) in [(ffi::VERTEX_SHADER, VERTEX), (ffi::FRAGMENT_SHADER, FRAGMENT)] {
                let shader = gl.CreateShader(kind);
                gl.ShaderSource(shader, 1, &source.as_ptr(), std::ptr::null());
                gl.CompileShader(shader);
                gl.AttachShader(program, shader);
            }
            gl.LinkProgram(program);
            gl.UseProgram(program);
            let (mut textures, mut framebuffer) = ([0; 3], 0);
            gl.GenTextures(3, textures.as_mut_ptr());
            for texture in textures {
                let format = ffi::BGRA_EXT;
                gl.BindTexture(ffi::TEXTURE_2D, texture);
                gl.TexImage2D(
                    ffi::TEXTURE_2D,
                    0,
                    format as i32,
                    width,
                    height,
                    0,
                    format,
                    ffi::UNSIGNED_BYTE,
                    pixels.as_ptr().cast(),
                );
                gl.TexParameteri(ffi::TEXTURE_2D, ffi::TEXTURE_MIN_FILTER, ffi::LINEAR as i32);
                for axis in [ffi::TEXTURE_WRAP_S, ffi::TEXTURE_WRAP_T] {
                    gl.TexParameteri(ffi::TEXTURE_2D, axis, ffi::CLAMP_TO_EDGE as i32);
                }
            }
            gl.GenFramebuffers(1, &mut framebuffer);
            gl.BindFramebuffer(ffi::FRAMEBUFFER, framebuffer);
            gl.FramebufferTexture2D(
                ffi::FRAMEBUFFER,
                ffi::COLOR_ATTACHMENT0,
                ffi::TEXTURE_2D,
                textures[0],
                0,
            );
            gl.Viewport(0, 0, width, height);
            gl.Enable(ffi::BLEND);
            gl.BlendFunc(ffi::ONE, ffi::ONE_MINUS_SRC_ALPHA);
            gl.EnableVertexAttribArray(0);
            let alpha = gl.GetUniformLocation(program, c"alpha".as_ptr());
            anyhow::ensure!(gl.GetError() == ffi::NO_ERROR && alpha >= 0, "cannot set up GLES");
            Ok(Self { context, gl, size: (width.into(), height.into()), textures, alpha })
        }
    }

    /// Draws the frame, and waits for it.
    pub fn draw(&self, poses: &[Pose]) -> Result<()> {
        let (gl, (width, height)) = (&self.gl, self.size);
        // SAFETY: the context is current, and `corners` outlives the draw that reads it.
        unsafe {
            self.context.make_current()?;
            gl.Clear(ffi::COLOR_BUFFER_BIT);
            for (pose, texture) in poses.iter().zip(&self.textures[1..]) {
                let (sine, cosine) = (-pose.angle).to_radians().sin_cos();
                let corners = [(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)].map(
                    |(x, y): (f64, f64)| {
                        let turned = (
                            x * cosine - y * sine * height / width,
                            x * sine * width / height + y * cosine,
                        );
                        [turned.0 * pose.zoom, turned.1 * pose.zoom, x.max(0.0), y.max(0.0)]
                            .map(|n| n as f32)
                    },
                );
                gl.BindTexture(ffi::TEXTURE_2D, *texture);
                gl.Uniform1f(self.alpha, pose.alpha as f32);
                gl.VertexAttribPointer(0, 4, ffi::FLOAT, ffi::FALSE, 0, corners.as_ptr().cast());
                gl.DrawArrays(ffi::TRIANGLE_STRIP, 0, 4);
            }
            gl.Finish();
        }
        Ok(())
    }
}

/// Draws once, says so, and waits for the end of its input.
pub fn hold_bare_context() -> Result<()> {
    let floor = Floor::new((16, 16))?;
    floor.draw(&[Pose { angle: 10.0, zoom: 1.0, alpha: 0.5 }])?;
    writeln!(std::io::stdout())?;
    std::io::stdin().read_to_end(&mut Vec::new())?;
    Ok(())
}

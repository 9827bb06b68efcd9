//! The cursor as a cursor plane takes it: in memory, and already turned, scaled and cut.

use super::element::{Element, Fill};
use smithay::backend::allocator::Fourcc;
use smithay::backend::renderer::ImportMem;
use smithay::backend::renderer::element::Id;
use smithay::backend::renderer::element::memory::MemoryBuffer;
use smithay::backend::renderer::gles::GlesRenderer;
use smithay::reexports::wayland_server::protocol::{wl_buffer::WlBuffer, wl_shm};
use smithay::wayland::shm::with_buffer_contents;
use tiny_skia::{FilterQuality, IntSize, Paint, Pattern, Pixmap, Rect, SpreadMode, Transform};

/// No cursor plane is larger.
const LONGEST_SIDE: i32 = 256;

pub struct Sprite {
    original: Element,
    flat: Element,
}

impl Sprite {
    /// `pixels` is the whole of `original`'s texture, with blue first in each pixel.
    pub fn new(renderer: &mut GlesRenderer, original: &Element, pixels: &Pixmap) -> Option<Self> {
        let size = original.area.size;
        if size.w.max(size.h) > LONGEST_SIDE {
            return None;
        }
        let mut flat = Pixmap::new(size.w as u32, size.h as u32)?;
        let onto_panel = onto_texture(original).invert()?;
        let (edges, filter) = (SpreadMode::Pad, FilterQuality::Bilinear);
        let shader = Pattern::new(pixels.as_ref(), edges, filter, 1.0, onto_panel);
        let whole = Rect::from_xywh(0.0, 0.0, size.w as f32, size.h as f32)?;
        flat.fill_rect(whole, &Paint { shader, ..Paint::default() }, Transform::identity(), None);

        let (format, size) = (Fourcc::Argb8888, (size.w, size.h));
        let texture = renderer.import_memory(flat.data(), format, size.into(), false).ok()?;
        let flat = Element {
            memory: Some(MemoryBuffer::from_slice(flat.data(), format, size)),
            ..Element::new(Id::new(), Fill::Texture(texture), original.area, false)
        };
        // A client's buffer must not be kept from it.
        Some(Self { original: Element { buffer: None, ..original.clone() }, flat })
    }

    /// What to draw in place of `element`, if that differs from the original only in its place.
    pub fn in_place_of(&self, element: &Element) -> Option<Element> {
        let looks =
            |it: &Element| (it.id.clone(), it.commit, it.source, it.transform, it.area.size);
        (looks(element) == looks(&self.original))
            .then(|| Element { area: element.area, ..self.flat.clone() })
    }
}

/// From the element's own pixels to its texture's.
fn onto_texture(element: &Element) -> Transform {
    let [origin, right, below] =
        [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0)].map(|at| element.texel_at(at));
    let across = (right - origin).downscale(f64::from(element.area.size.w));
    let down = (below - origin).downscale(f64::from(element.area.size.h));
    let [a, b, c, d, x, y] =
        [across.x, across.y, down.x, down.y, origin.x, origin.y].map(|value| value as f32);
    Transform::from_row(a, b, c, d, x, y)
}

/// A copy of a small ARGB buffer in shared memory.
pub fn pixels_of(buffer: &WlBuffer) -> Option<Pixmap> {
    let copy = with_buffer_contents(buffer, |pool, length, data| {
        if data.format != wl_shm::Format::Argb8888 || data.width.max(data.height) > 2 * LONGEST_SIDE
        {
            return None;
        }
        let size = IntSize::from_wh(data.width.try_into().ok()?, data.height.try_into().ok()?)?;
        let (offset, stride) =
            (usize::try_from(data.offset).ok()?, usize::try_from(data.stride).ok()?);
        let row_length = size.width() as usize * 4;
        let mut bytes = vec![0; row_length * size.height() as usize];
        for (index, row) in bytes.chunks_exact_mut(row_length).enumerate() {
            let start = stride.checked_mul(index)?.checked_add(offset)?;
            if start.checked_add(row_length)? > length {
                return None;
            }
            // SAFETY: the row lies within the pool, which stays mapped during this call.
            unsafe { pool.add(start).copy_to_nonoverlapping(row.as_mut_ptr(), row_length) };
        }
        Pixmap::from_vec(bytes, size)
    });
    copy.ok().flatten()
}

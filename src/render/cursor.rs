//! The pointer's image, from the user's theme or the client, upright with the picture.

use super::cursor_theme::{Drawn, Theme, Wanted};
use super::element::{Element, Fill};
use super::sprite::{self, Sprite};
use super::{compose, paint};
use crate::config::{self, values::Colour};
use crate::scene::Placement;
use crate::shell::geometry::LogicalPoint;
use calloop::ping::Ping;
use smithay::backend::allocator::Fourcc;
use smithay::backend::renderer::element::{Id, Kind};
use smithay::backend::renderer::gles::{GlesRenderer, GlesTexture};
use smithay::backend::renderer::utils::with_renderer_surface_state;
use smithay::backend::renderer::{ImportMem, Texture};
use smithay::input::pointer::{CursorIcon, CursorImageStatus, CursorImageSurfaceData};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::IsAlive;
use smithay::wayland::compositor::with_states;
use std::collections::HashMap;
use tiny_skia::{PathBuilder, Pixmap, Transform};

struct Image {
    id: Id,
    texture: GlesTexture,
    /// Blue first.
    pixels: Pixmap,
    hotspot: LogicalPoint,
    /// The size that the theme drew it for.
    nominal: u32,
}

pub struct Cursors {
    theme: Theme,
    size: u32,
    drawn: HashMap<Wanted, Drawn>,
    loaded: HashMap<Wanted, Option<Image>>,
    sprite: Option<Sprite>,
}

impl Cursors {
    pub fn new(config: &config::Cursor, wake: Ping) -> Self {
        let theme = Theme::new(&config.theme, wake);
        Self {
            theme,
            size: config.size,
            drawn: HashMap::new(),
            loaded: HashMap::new(),
            sprite: None,
        }
    }

    /// Takes on what the theme has read. Returns whether there was any.
    pub fn refresh(&mut self) -> bool {
        let mut is_any = false;
        for (wanted, drawn) in self.theme.arrivals() {
            self.loaded.remove(&wanted);
            self.drawn.insert(wanted, drawn);
            is_any = true;
        }
        is_any
    }

    /// The cursor with its hotspot at `placement`'s origin.
    pub fn elements(
        &mut self,
        renderer: &mut GlesRenderer,
        image: &CursorImageStatus,
        placement: Placement,
    ) -> Vec<Element> {
        let mut elements = match image {
            CursorImageStatus::Hidden => Vec::new(),
            CursorImageStatus::Surface(surface) if surface.alive() => {
                let hotspot = with_states(surface, |states| {
                    Some(states.data_map.get::<CursorImageSurfaceData>()?.lock().ok()?.hotspot)
                });
                let corner = LogicalPoint::default() - hotspot.unwrap_or_default().to_f64();
                surface_elements(renderer, surface, placement.inner(corner))
            }
            CursorImageStatus::Surface(_) => self.themed(renderer, CursorIcon::Default, placement),
            CursorImageStatus::Named(icon) => self.themed(renderer, *icon, placement),
        };
        if let [only] = &mut elements[..]
            && let Some(flat) = self.flattened(renderer, image, only)
        {
            *only = flat;
        }
        elements.iter_mut().for_each(|element| element.kind = Kind::Cursor);
        elements
    }

    /// `element` in the form that a cursor plane takes.
    fn flattened(
        &mut self,
        renderer: &mut GlesRenderer,
        image: &CursorImageStatus,
        element: &Element,
    ) -> Option<Element> {
        if let Some(known) = self.sprite.as_ref().and_then(|sprite| sprite.in_place_of(element)) {
            return Some(known);
        }
        let pixels = match image {
            CursorImageStatus::Surface(root) if Id::from_wayland_resource(root) == element.id => {
                with_renderer_surface_state(root, |state| sprite::pixels_of(state.buffer()?))??
            }
            _ => self.loaded.values().flatten().find(|it| it.id == element.id)?.pixels.clone(),
        };
        self.sprite.insert(Sprite::new(renderer, element, &pixels)?).in_place_of(element)
    }

    fn themed(
        &mut self,
        renderer: &mut GlesRenderer,
        icon: CursorIcon,
        placement: Placement,
    ) -> Vec<Element> {
        let pixels = (f64::from(self.size) * placement.geometry.scale).round() as u32;
        let image = self.loaded.entry((icon, pixels)).or_insert_with(|| {
            let drawn = self.drawn.get(&(icon, pixels));
            if drawn.is_none() {
                self.theme.request((icon, pixels));
            }
            // The usual one stands in until it has been read.
            let drawn = drawn.or(self.drawn.get(&(CursorIcon::Default, pixels))).cloned();
            let (pixmap, hotspot, nominal) = drawn.or_else(|| arrow(pixels))?;
            let size = (pixmap.width() as i32, pixmap.height() as i32).into();
            let texture =
                renderer.import_memory(pixmap.data(), Fourcc::Argb8888, size, false).ok()?;
            Some(Image { id: Id::new(), texture, pixels: pixmap, hotspot, nominal })
        });
        let Some(image) = image else { return Vec::new() };
        let zoom = f64::from(self.size) / f64::from(image.nominal.max(1));
        let placement =
            Placement { zoom, ..placement }.inner(LogicalPoint::default() - image.hotspot);
        let size = (f64::from(image.texture.width()), f64::from(image.texture.height()));
        let (area, fill) =
            (compose::pixels_of(placement, size.into()), Fill::Texture(image.texture.clone()));
        Element::new(image.id.clone(), fill, area, false).placed(placement).into_iter().collect()
    }
}

/// A surface that floats above the scene, such as the icon of a drag.
pub fn surface_elements(
    renderer: &mut GlesRenderer,
    root: &WlSurface,
    placement: Placement,
) -> Vec<Element> {
    let mut elements = Vec::new();
    compose::tree(renderer, root, placement, &mut elements);
    elements
}

/// For a system with no cursor theme. It is black and white, so the order of its channels is any.
fn arrow(pixels: u32) -> Option<Drawn> {
    let unit = pixels as f32 / 24.0;
    let mut outline = PathBuilder::new();
    outline.move_to(2.0, 2.0);
    for (x, y) in [(2.0, 19.0), (6.5, 15.0), (9.5, 22.0), (12.5, 20.5), (9.5, 14.0), (15.0, 14.0)] {
        outline.line_to(x, y);
    }
    outline.close();
    let outline = outline.finish()?.transform(Transform::from_scale(unit, unit))?;
    let mut pixmap = Pixmap::new(pixels, pixels)?;
    paint::fill(&mut pixmap, &outline, Colour([0; 3]));
    paint::stroke(&mut pixmap, &outline, paint::WHITE, 1.4 * unit);
    Some((pixmap, (f64::from(2.0 * unit), f64::from(2.0 * unit)).into(), pixels))
}

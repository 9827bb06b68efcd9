//! The pointer's image, from the user's theme or the client, upright with the picture.

use super::element::{Element, Fill};
use super::sprite::{self, Sprite};
use super::{compose, paint};
use crate::config::{self, values::Colour};
use crate::scene::Placement;
use crate::shell::geometry::LogicalPoint;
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
use tiny_skia::{IntSize, PathBuilder, Pixmap, Transform};
use xcursor::CursorTheme;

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
    theme: CursorTheme,
    size: u32,
    loaded: HashMap<(CursorIcon, u32), Option<Image>>,
    sprite: Option<Sprite>,
}

impl Cursors {
    pub fn new(config: &config::Cursor) -> Self {
        let named = Some(config.theme.clone()).filter(|theme| !theme.is_empty());
        let name = named.or_else(|| std::env::var("XCURSOR_THEME").ok());
        let theme = CursorTheme::load(name.as_deref().unwrap_or("default"));
        Self { theme, size: config.size, loaded: HashMap::new(), sprite: None }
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
            let (pixmap, hotspot, nominal) =
                load(&self.theme, icon, pixels).or_else(|| arrow(pixels))?;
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

fn load(theme: &CursorTheme, icon: CursorIcon, pixels: u32) -> Option<(Pixmap, LogicalPoint, u32)> {
    let names = [icon.name()].into_iter().chain(icon.alt_names().iter().copied());
    let path = names.chain(["default", "left_ptr"]).find_map(|name| theme.load_icon(name))?;
    let images = xcursor::parser::parse_xcursor(&std::fs::read(path).ok()?)?;
    let image = images.into_iter().min_by_key(|image| image.size.abs_diff(pixels))?;
    // Despite the field's name, these are the file's bytes: blue first.
    let bytes = image.pixels_rgba;
    let pixmap = Pixmap::from_vec(bytes, IntSize::from_wh(image.width, image.height)?)?;
    Some((pixmap, (f64::from(image.xhot), f64::from(image.yhot)).into(), image.size))
}

/// For a system with no cursor theme. It is black and white, so the order of its channels is any.
fn arrow(pixels: u32) -> Option<(Pixmap, LogicalPoint, u32)> {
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

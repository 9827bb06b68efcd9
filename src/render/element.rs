//! One rectangle on the panel.

use super::batch::batches;
use super::filter::Haste;
use super::motion::Motion;
use crate::rotation::Rotation;
use crate::scene::{Actor, Placement};
use crate::shell::geometry::OutputGeometry;
use smithay::backend::renderer::element::memory::MemoryBuffer;
use smithay::backend::renderer::element::{self, Id, Kind, RenderElement, UnderlyingStorage};
use smithay::backend::renderer::gles::{
    GlesError, GlesFrame, GlesRenderer, GlesTexProgram, GlesTexture,
};
use smithay::backend::renderer::utils::{
    self, CommitCounter, DamageSet, DamageSnapshot, OpaqueRegions,
};
use smithay::backend::renderer::{Color32F, Texture, buffer_y_inverted};
use smithay::utils::{Buffer, Logical, Physical, Point, Rectangle, Scale, Transform};
use std::rc::Rc;

pub type Pixels = Rectangle<i32, Physical>;
/// Two opposite corners of a rectangle, as fractions of another.
type Fractions = [(f64, f64); 2];

#[derive(Debug, Clone)]
pub enum Fill {
    Solid(Color32F),
    Texture(GlesTexture),
    Motion(Rc<Motion>),
}

#[derive(Debug, Clone)]
pub struct Element {
    pub id: Id,
    pub commit: CommitCounter,
    pub fill: Fill,
    pub area: Pixels,
    pub source: Rectangle<f64, Buffer>,
    /// From the panel to the buffer.
    pub transform: Transform,
    pub alpha: f32,
    pub kind: Kind,
    /// In panel coordinates.
    pub opaque: Vec<Pixels>,
    pub damage: Option<Rc<DamageSnapshot<i32, Buffer>>>,
    /// A client's dmabuf, kept from reuse while we show it, and offered for direct scan-out.
    pub buffer: Option<utils::Buffer>,
    /// The texture's pixels, which are just those of `area`, for a cursor plane.
    pub memory: Option<MemoryBuffer>,
    pub actor: Option<Actor>,
    pub haste: Haste,
}

/// Kept with the context, where every draw can find it.
struct SurfaceShader(GlesTexProgram);

pub fn compile_surface_shader(renderer: &mut GlesRenderer) -> Result<(), GlesError> {
    let shader = renderer
        .compile_custom_texture_shader(include_str!("../../resources/shaders/surface.frag"), &[])?;
    renderer.egl_context().user_data().insert_if_missing(|| SurfaceShader(shader));
    super::reduce::compile(renderer)
}

const TRANSFORMS: [[Transform; 4]; 2] = [
    [Transform::Normal, Transform::_90, Transform::_180, Transform::_270],
    [Transform::Flipped, Transform::Flipped90, Transform::Flipped180, Transform::Flipped270],
];

/// Smithay's own sum and inverse of transforms are wrong for the mirrored ones.
fn split(transform: Transform) -> (bool, Rotation) {
    (transform.flipped(), Rotation::from_quarters(transform.degrees() as i32 / 90))
}

fn into_buffer(transform: Transform, corners: Fractions) -> Fractions {
    let (mirrored, rotation) = split(transform);
    corners.map(|(x, y)| rotation.to_panel((if mirrored { 1.0 - x } else { x }, y)))
}

fn out_of_buffer(transform: Transform, corners: Fractions) -> Fractions {
    let (mirrored, rotation) = split(transform);
    corners.map(|at| rotation.to_upright(at)).map(|(x, y)| (if mirrored { 1.0 - x } else { x }, y))
}

fn fractions<K>(part: Rectangle<f64, K>, whole: Rectangle<f64, K>) -> Fractions {
    let of = |x: f64, y: f64| ((x - whole.loc.x) / whole.size.w, (y - whole.loc.y) / whole.size.h);
    [of(part.loc.x, part.loc.y), of(part.loc.x + part.size.w, part.loc.y + part.size.h)]
}

fn portion<K>([a, b]: Fractions, whole: Rectangle<f64, K>) -> Rectangle<f64, K> {
    // Scan-out needs whole numbers to stay whole.
    let exact = |value: f64| (value * 1024.0).round() / 1024.0;
    let (x, y) = (a.0.min(b.0) * whole.size.w, a.1.min(b.1) * whole.size.h);
    let (w, h) = ((a.0 - b.0).abs() * whole.size.w, (a.1 - b.1).abs() * whole.size.h);
    Rectangle::new(whole.loc + Point::from((exact(x), exact(y))), (exact(w), exact(h)).into())
}

impl Element {
    /// Covers the whole of `area` with the whole of `fill`, as it is.
    pub fn new(id: Id, fill: Fill, area: Pixels, opaque: bool) -> Self {
        let source = match &fill {
            Fill::Texture(texture) => Rectangle::from_size(texture.size().to_f64()),
            _ => Rectangle::from_size((1.0, 1.0).into()),
        };
        Self {
            id,
            commit: CommitCounter::default(),
            fill,
            area,
            source,
            transform: Transform::Normal,
            alpha: 1.0,
            kind: Kind::Unspecified,
            opaque: if opaque { vec![area] } else { Vec::new() },
            damage: None,
            buffer: None,
            memory: None,
            actor: None,
            haste: Haste::None,
        }
    }

    /// Shows only `crop` of a buffer that is `whole` in surface coordinates.
    pub fn cropped(
        mut self,
        crop: Rectangle<f64, Logical>,
        whole: Rectangle<f64, Logical>,
    ) -> Self {
        self.source = portion(into_buffer(self.transform, fractions(crop, whole)), self.source);
        self
    }

    /// Turns the upright content onto the panel, and cuts it to the clip and the panel's edge.
    pub fn placed(self, placement: Placement) -> Option<Self> {
        let OutputGeometry { rotation, size, .. } = placement.geometry;
        let clip = placement.clip.map_or(self.area, |clip| placement.geometry.to_pixels(clip));
        self.turned(rotation.quarters()).cut_to(clip.intersection(Rectangle::from_size(size))?)
    }

    /// For a panel that is turned by so many more quarters. Its area stays.
    fn turned(mut self, quarters: i32) -> Self {
        let (mirrored, own) = split(self.transform);
        let turned = own.plus(if mirrored { quarters } else { -quarters });
        self.transform = TRANSFORMS[usize::from(mirrored)][turned.quarters() as usize];
        self
    }

    pub fn cut_to(mut self, clip: Pixels) -> Option<Self> {
        let seen = self.area.intersection(clip)?;
        if seen.is_empty() || self.source.is_empty() {
            return None;
        }
        self.source = self.source_for(seen);
        self.area = seen;
        Some(self)
    }

    /// For another display, which is turned by so many more quarters. It goes on none of its planes,
    /// or a slow one would hold the client's buffers.
    pub fn copied_to(&self, area: Pixels, quarters: i32) -> Self {
        let is_opaque = super::occlusion::cover(std::slice::from_ref(self), self.area);
        let copy = Self::new(self.id.clone(), self.fill.clone(), area, is_opaque);
        let Self { commit, source, transform, alpha, .. } = *self;
        Self { commit, source, transform, alpha, damage: self.damage.clone(), ..copy }
            .turned(quarters)
    }

    /// The texels that would lie on `area`, at this element's scale.
    pub fn source_for(&self, area: Pixels) -> Rectangle<f64, Buffer> {
        let part = fractions(area.to_f64(), self.area.to_f64());
        portion(into_buffer(self.transform, part), self.source)
    }

    /// Where a point of `area`, given as fractions of it, lies in the texture.
    pub fn texel_at(&self, fractions: (f64, f64)) -> Point<f64, Buffer> {
        let [(x, y), _] = into_buffer(self.transform, [fractions; 2]);
        self.source.loc + Point::from((x * self.source.size.w, y * self.source.size.h))
    }

    /// The client's dmabuf, unless Smithay would give a plane the wrong mirror for it.
    pub fn buffer_for_plane(&self) -> Option<&utils::Buffer> {
        let buffer = self.buffer.as_ref()?;
        let is_mirrored = self.transform.flipped()
            || (self.transform != Transform::Normal && buffer_y_inverted(buffer) == Some(true));
        (!is_mirrored).then_some(buffer)
    }

    fn draw_texture(
        &self,
        frame: &mut GlesFrame,
        texture: &GlesTexture,
        damage: &[Pixels],
        opaque: &[Pixels],
    ) -> Result<(), GlesError> {
        let Self { source, area, transform, alpha, .. } = *self;
        let shader = frame.egl_context().user_data().get::<SurfaceShader>().map(|it| it.0.clone());
        let reducing = match self.haste {
            Haste::None => super::reduce::shader_for(frame, texture, source, area),
            Haste::Some | Haste::Most => None,
        };
        let (shader, uniforms) =
            reducing.map_or((shader, Vec::new()), |(shader, uniforms)| (Some(shader), uniforms));
        // Smithay would make this cut itself, and so make more rectangles than a batch may have.
        let blended =
            Rectangle::subtract_rects_many(damage.iter().copied(), opaque.iter().copied());
        let solid = Rectangle::subtract_rects_many(damage.iter().copied(), blended.iter().copied());
        let whole = [Rectangle::from_size(area.size)];
        for (parts, opaque) in [(blended, &[][..]), (solid, &whole[..])] {
            for batch in batches(frame.capabilities(), &parts) {
                let shader = shader.as_ref();
                frame.render_texture_from_to(
                    texture, source, area, batch, opaque, transform, alpha, shader, &uniforms,
                )?;
            }
        }
        Ok(())
    }
}

impl element::Element for Element {
    fn id(&self) -> &Id {
        &self.id
    }

    fn current_commit(&self) -> CommitCounter {
        self.commit
    }

    fn src(&self) -> Rectangle<f64, Buffer> {
        self.source
    }

    fn transform(&self) -> Transform {
        self.transform
    }

    fn geometry(&self, _: Scale<f64>) -> Pixels {
        self.area
    }

    fn damage_since(
        &self,
        _: Scale<f64>,
        commit: Option<CommitCounter>,
    ) -> DamageSet<i32, Physical> {
        let whole = Rectangle::from_size(self.area.size);
        if commit == Some(self.commit) {
            return DamageSet::default();
        }
        let Some(damage) = self.damage.as_ref().and_then(|damage| damage.damage_since(commit))
        else {
            return DamageSet::from_slice(&[whole]);
        };
        let on_panel = |changed: &Rectangle<i32, Buffer>| {
            // Filtering lets a changed texel tint its neighbours.
            let mut changed = changed.to_f64();
            changed.loc -= Point::from((1.0, 1.0));
            changed.size += smithay::utils::Size::from((2.0, 2.0));
            let part = fractions(changed.intersection(self.source)?, self.source);
            portion(out_of_buffer(self.transform, part), whole.to_f64())
                .to_i32_up()
                .intersection(whole)
        };
        damage.iter().filter_map(on_panel).collect()
    }

    fn opaque_regions(&self, _: Scale<f64>) -> OpaqueRegions<i32, Physical> {
        let opaque = self.opaque.iter().filter(|_| self.alpha == 1.0);
        let within = opaque.filter_map(|region| region.intersection(self.area));
        within.map(|region| Rectangle::new(region.loc - self.area.loc, region.size)).collect()
    }

    fn alpha(&self) -> f32 {
        self.alpha
    }

    fn kind(&self) -> Kind {
        self.kind
    }
}

impl RenderElement<GlesRenderer> for Element {
    fn draw(
        &self,
        frame: &mut GlesFrame,
        _: Rectangle<f64, Buffer>,
        area: Pixels,
        damage: &[Pixels],
        opaque: &[Pixels],
    ) -> Result<(), GlesError> {
        match &self.fill {
            Fill::Solid(colour) => batches(frame.capabilities(), damage)
                .try_for_each(|batch| frame.draw_solid(area, batch, *colour * self.alpha)),
            Fill::Texture(texture) => self.draw_texture(frame, texture, damage, opaque),
            Fill::Motion(motion) => motion.draw(frame, area, damage),
        }
    }

    fn underlying_storage(&self, _: &mut GlesRenderer) -> Option<UnderlyingStorage<'_>> {
        match &self.memory {
            Some(memory) => Some(UnderlyingStorage::Memory(memory)),
            None => self.buffer_for_plane().map(UnderlyingStorage::Wayland),
        }
    }
}

//! A test client's window, layer surface, popup or lock surface.

use super::*;
use std::cell::{Cell, RefCell};

pub enum Role {
    Window(xdg_surface::XdgSurface, xdg_toplevel::XdgToplevel),
    Popup(xdg_surface::XdgSurface, xdg_popup::XdgPopup),
    Layer(zwlr_layer_surface_v1::ZwlrLayerSurfaceV1),
    Lock(ext_session_lock_surface_v1::ExtSessionLockSurfaceV1),
}

pub struct Surface {
    pub client: Client,
    pub wl: wl_surface::WlSurface,
    pub role: Role,
    /// `None` for the card.
    colour: Option<Rgb>,
    /// What it draws when the choice is left to it.
    pub own_size: (i32, i32),
    /// Every configure not yet answered: serial and size.
    offers: RefCell<Vec<(u32, (i32, i32))>>,
    pub size: Cell<(i32, i32)>,
    /// It was asked to close, or dismissed.
    closed: Cell<bool>,
    pub states: RefCell<Vec<xdg_toplevel::State>>,
}

impl Client {
    pub fn bare_surface(&self) -> wl_surface::WlSurface {
        self.create_surface().unwrap()
    }

    fn surface(&self, role: impl FnOnce(&wl_surface::WlSurface) -> Role) -> Surface {
        let wl = self.bare_surface();
        let (role, (offers, size, closed, states)) = (role(&wl), Default::default());
        Surface {
            client: self.clone(),
            wl,
            role,
            colour: None,
            own_size: (100, 60),
            offers,
            size,
            closed,
            states,
        }
    }

    /// Not yet committed.
    pub fn window(&self, app_id: &str) -> Surface {
        self.surface(|wl| {
            let (xdg, toplevel) = self.make_window(wl, app_id).unwrap();
            Role::Window(xdg, toplevel)
        })
    }

    pub fn layer(
        &self,
        layer: Layer,
        name: &str,
        anchor: Anchor,
        (width, height): (u32, u32),
        zone: i32,
    ) -> Surface {
        self.surface(|wl| {
            let shell: zwlr_layer_shell_v1::ZwlrLayerShellV1 = self.global();
            let role = shell.get_layer_surface(wl, None, layer, name.into(), &self.q, ());
            role.set_anchor(anchor);
            role.set_size(width, height);
            role.set_exclusive_zone(zone);
            Role::Layer(role)
        })
    }

    /// 60x40, below and to the right of a point, sliding to stay on the screen.
    pub fn positioner(&self, (x, y): (i32, i32)) -> xdg_positioner::XdgPositioner {
        let positioner = self.global::<xdg_wm_base::XdgWmBase>().create_positioner(&self.q, ());
        positioner.set_size(60, 40);
        positioner.set_anchor_rect(x, y, 1, 1);
        positioner.set_gravity(xdg_positioner::Gravity::BottomRight);
        use xdg_positioner::ConstraintAdjustment as Adjust;
        positioner.set_constraint_adjustment(Adjust::SlideX | Adjust::SlideY);
        positioner
    }

    pub fn popup(
        &self,
        parent: Option<&xdg_surface::XdgSurface>,
        positioner: &xdg_positioner::XdgPositioner,
    ) -> Surface {
        self.surface(|wl| {
            let xdg = self.global::<xdg_wm_base::XdgWmBase>().get_xdg_surface(wl, &self.q, ());
            let popup = xdg.get_popup(parent, positioner, &self.q, ());
            Role::Popup(xdg, popup)
        })
    }

    pub fn lock(&self) -> ext_session_lock_v1::ExtSessionLockV1 {
        let manager: ext_session_lock_manager_v1::ExtSessionLockManagerV1 = self.global();
        let lock = manager.lock(&self.q, ());
        self.sync();
        lock
    }

    pub fn lock_surface(&self, lock: &ext_session_lock_v1::ExtSessionLockV1) -> Surface {
        self.surface(|wl| Role::Lock(lock.get_lock_surface(wl, &self.global(), &self.q, ())))
    }
}

impl Surface {
    pub fn coloured(self, colour: Rgb) -> Self {
        Self { colour: Some(colour), ..self }
    }

    pub fn commit(&self) {
        self.wl.commit();
        self.client.sync();
    }

    /// Makes the first commit, draws, and waits until it is in its place.
    pub fn mapped(self) -> Self {
        if !matches!(self.role, Role::Lock(_)) {
            self.commit();
        }
        self.answer();
        self.answer();
        self.client.world.rest();
        self
    }

    pub fn toplevel(&self) -> &xdg_toplevel::XdgToplevel {
        let Role::Window(_, toplevel) = &self.role else { panic!("not a window") };
        toplevel
    }

    pub fn xdg(&self) -> &xdg_surface::XdgSurface {
        let (Role::Window(xdg, _) | Role::Popup(xdg, _)) = &self.role else { panic!("not xdg") };
        xdg
    }

    pub fn xdg_popup(&self) -> &xdg_popup::XdgPopup {
        let Role::Popup(_, popup) = &self.role else { panic!("not a popup") };
        popup
    }

    pub fn layer(&self) -> &zwlr_layer_surface_v1::ZwlrLayerSurfaceV1 {
        let Role::Layer(layer) = &self.role else { panic!("not a layer surface") };
        layer
    }

    /// The sizes of the configures that have not been acked.
    pub fn offers(&self) -> Vec<(i32, i32)> {
        let client = &self.client;
        let (mut serials, mut sizes) = (Vec::new(), Vec::new());
        client.sync();
        if let Role::Window(xdg, _) | Role::Popup(xdg, _) = &self.role {
            for event in client.received(xdg) {
                let xdg_surface::Event::Configure { serial } = event else { continue };
                serials.push(serial);
            }
        }
        let direct = |serial, width: u32, height: u32| {
            self.offers.borrow_mut().push((serial, (width as i32, height as i32)));
        };
        match &self.role {
            Role::Window(_, toplevel) => {
                client.received(toplevel).into_iter().for_each(|event| match event {
                    xdg_toplevel::Event::Configure { width, height, states } => {
                        let states =
                            states.chunks(4).map(|bytes| u32::from(bytes[0]).try_into().unwrap());
                        *self.states.borrow_mut() = states.collect();
                        sizes.push((width, height));
                    }
                    xdg_toplevel::Event::Close => self.closed.set(true),
                    _ => {}
                })
            }
            Role::Popup(_, popup) => {
                client.received(popup).into_iter().for_each(|event| match event {
                    xdg_popup::Event::Configure { width, height, .. } => {
                        sizes.push((width, height))
                    }
                    xdg_popup::Event::PopupDone => self.closed.set(true),
                    _ => {}
                })
            }
            Role::Layer(layer) => {
                client.received(layer).into_iter().for_each(|event| match event {
                    zwlr_layer_surface_v1::Event::Configure { serial, width, height } => {
                        direct(serial, width, height)
                    }
                    _ => self.closed.set(true),
                })
            }
            Role::Lock(cover) => client.received(cover).into_iter().for_each(|event| {
                if let ext_session_lock_surface_v1::Event::Configure { serial, width, height } =
                    event
                {
                    direct(serial, width, height);
                }
            }),
        }
        self.offers.borrow_mut().extend(serials.into_iter().zip(sizes));
        self.offers.borrow().iter().map(|(_, size)| *size).collect()
    }

    pub fn is_closed(&self) -> bool {
        self.offers();
        self.closed.get()
    }

    /// Acks the first `count` waiting configures, and takes on the last one's size.
    pub fn ack_first(&self, count: usize) {
        self.offers();
        let Some((serial, size)) = self.offers.borrow_mut().drain(..count).next_back() else {
            return;
        };
        self.size.set(if size == (0, 0) { self.own_size } else { size });
        match &self.role {
            Role::Window(xdg, _) | Role::Popup(xdg, _) => xdg.ack_configure(serial),
            Role::Layer(layer) => layer.ack_configure(serial),
            Role::Lock(cover) => cover.ack_configure(serial),
        }
    }

    pub fn ack(&self) {
        self.ack_first(self.offers().len());
    }

    /// Acks and redraws, if a configure is waiting.
    pub fn answer(&self) {
        if !self.offers().is_empty() {
            self.ack();
            self.draw(self.size.get());
        }
    }

    pub fn draw(&self, size: (i32, i32)) {
        self.paint(size, |x, y| self.colour.unwrap_or_else(|| card(x, y)));
    }

    pub fn paint(&self, size: (i32, i32), colour: impl Fn(f64, f64) -> Rgb) {
        let (buffer, _) = self.client.buffer(size, colour);
        self.wl.attach(Some(&buffer), 0, 0);
        self.wl.damage_buffer(0, 0, size.0, size.1);
        self.commit();
    }

    pub fn unmap(&self) {
        self.wl.attach(None, 0, 0);
        self.commit();
    }

    /// A child window that chooses its own size.
    pub fn dialog(&self, app_id: &str, colour: Rgb, size: (i32, i32)) -> Surface {
        let dialog = Surface { own_size: size, ..self.client.window(app_id).coloured(colour) };
        dialog.toplevel().set_parent(Some(self.toplevel()));
        dialog.mapped()
    }

    pub fn orientation(&self) -> upright_orientation_v1::UprightOrientationV1 {
        let manager: upright_orientation_manager_v1::UprightOrientationManagerV1 =
            self.client.global();
        manager.get_orientation(self.toplevel(), &self.client.q, ())
    }
}

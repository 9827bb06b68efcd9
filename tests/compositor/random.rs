//! Seeded random operations on the real compositor. `UPRIGHT_OPERATIONS` sets how many, and
//! `UPRIGHT_SEED` the first seed; a failure names the seed of its run.

use crate::support::*;
use fastrand::Rng;
use upright_orientation_v1::{Animation, Orientation};

const RUN_LENGTH: u64 = 1000;
const DEADLINE_MS: u64 = 300;
const LONGEST_ANIMATION_MS: u64 = 383 + 17;
const SIZE: (i32, i32) = (96, 64);
const CONFIG: &str = "rotation.deadline-ms = 300\ngestures = { top = 'toggle-lock', right = 'next', edge-width = 8 }";

struct App {
    surface: Surface,
    touch: wl_touch::WlTouch,
    wishes: upright_orientation_v1::UprightOrientationV1,
}

struct Run {
    world: World,
    random: Rng,
    apps: Vec<App>,
    /// Bars, wallpaper, keyboards, dialogs and popups.
    extras: Vec<Surface>,
    locker: Option<(Surface, ext_session_lock_v1::ExtSessionLockV1)>,
    external: bool,
}

/// Only what clients other than the locker draw is reddish.
fn secret(x: f64, y: f64) -> Rgb {
    [255, 40 + (x * 60.0) as u8, 40 + (y * 60.0) as u8]
}

impl Run {
    fn any(&mut self) -> Option<&Surface> {
        let all = self.apps.iter().map(|app| &app.surface).chain(&self.extras);
        let all: Vec<_> = all.chain(self.locker.iter().map(|(cover, _)| cover)).collect();
        self.random.choice(all)
    }

    fn draw(surface: &Surface) {
        match (&surface.role, surface.size.get()) {
            (_, (0, _)) => {}
            (Role::Lock(_), size) => surface.draw(size),
            (_, size) => surface.paint(size, secret),
        }
    }

    fn open(&mut self) {
        let surface = self.world.client().window("app").coloured(RED);
        let (touch, wishes) = (surface.client.touch(), surface.orientation());
        wishes.set_orientation(
            Orientation::try_from(self.random.u32(0..48)).unwrap_or(Orientation::Unspecified),
        );
        surface.commit();
        self.apps.push(App { surface, touch, wishes });
    }

    fn add_extra(&mut self) {
        let (client, across) = (self.world.client(), Anchor::Left | Anchor::Right);
        let extra = match (self.random.u8(0..5), self.apps.last().map(|app| &app.surface)) {
            (0, _) => client.layer(Layer::Background, "wallpaper", Anchor::all(), (0, 0), -1),
            (1, _) => client.layer(Layer::Overlay, "osk", Anchor::Bottom | across, (0, 12), 12),
            (2, Some(app)) => app.client.popup(Some(app.xdg()), &app.client.positioner((5, 5))),
            (3, Some(app)) => {
                let dialog = app.client.window("dialog");
                dialog.toplevel().set_parent(Some(app.toplevel()));
                dialog
            }
            _ => client.layer(Layer::Top, "bar", Anchor::Top | across, (0, 6), 6),
        };
        self.extras.push(extra.coloured(RED).mapped());
    }

    fn kill(&mut self) {
        if let Some(victim) = self.any() {
            victim.client.die();
        }
        self.apps.retain(|app| app.surface.client.try_sync().is_ok());
        self.extras.retain(|extra| extra.client.try_sync().is_ok());
        self.locker.take_if(|(cover, _)| cover.client.try_sync().is_err());
    }

    fn toggle_session_lock(&mut self) {
        self.world.ms(17);
        if let Some((cover, lock)) = self.locker.take() {
            lock.unlock_and_destroy();
            cover.client.sync();
            return cover.client.die();
        }
        let client = self.world.client();
        let lock = client.lock();
        self.locker = Some((client.lock_surface(&lock).coloured(BLUE), lock));
    }

    fn operate(&mut self) {
        let (world, random) = (self.world.clone(), &mut self.random);
        let (x, y, slot) =
            (random.f64() * f64::from(SIZE.0), random.f64() * f64::from(SIZE.1), random.u32(0..2));
        let (transform, flag, operation) =
            (TRANSFORMS[random.usize(0..4)], random.bool(), random.u8(0..40));
        let mut one_of = |words: &[&str]| {
            world.try_msg(words[self.random.usize(0..words.len())]);
        };
        match operation {
            0..=3 => {
                world.try_msg(&format!("rotate {transform}"));
            }
            4 => one_of(&["lock", "unlock", "unlock", "accept", "lock 90", "rotate cw"]),
            5..=6 => one_of(&[
                "overview",
                "previous",
                "next",
                "split",
                "fullscreen",
                "float",
                "keyboard hide",
            ]),
            7 => one_of(&["power off", "power on", "power on", "power on"]),
            8..=9 => world.hold(y * 7.0),
            10..=11 => world.input(Event::TouchDown(slot, x, y)),
            12..=13 => world.input(Event::TouchMotion(slot, x, y)),
            14..=16 => world.input(Event::TouchUp(slot)),
            17 => world.input([Event::PointerAt(x, y), Event::Button(0x110, flag)][slot as usize]),
            18 => {
                let pen = Event::PenAt { x, y, pressure: 0.5, tilt: (0.0, 0.0) };
                world.input(
                    [Event::PenArrives, pen, Event::PenTip(flag), Event::PenLeaves]
                        [self.random.usize(0..4)],
                );
            }
            19 => world.input(Event::Switches {
                tablet_mode: Some(flag),
                lid_open: Some(y > 8.0),
                docked: false,
            }),
            20..=21 if self.apps.len() < 4 => self.open(),
            22 if self.extras.len() < 4 => self.add_extra(),
            23 => self.kill(),
            24 if flag => self.toggle_session_lock(),
            25 if flag => {
                self.external ^= true;
                if self.external {
                    world.harness().plug("DP-1", 80, 64)
                } else {
                    world.harness().unplug("DP-1").unwrap()
                }
            }
            26 => {
                if let Some(app) = self.random.choice(&self.apps) {
                    app.wishes.set_animation(Animation::try_from(self.random.u32(0..5)).unwrap());
                    app.wishes
                        .set_orientation(Orientation::try_from(self.random.u32(0..16)).unwrap());
                    app.surface.client.sync();
                }
            }
            27 => {
                if let Some(it) = self.any() {
                    it.ack();
                    it.client.sync();
                }
            }
            28 => {
                if let Some(it) = self.any() {
                    it.ack_first(it.offers().len().min(1));
                    Self::draw(it);
                }
            }
            29 => self.any().into_iter().for_each(Self::draw),
            30..=33 => self.any().into_iter().for_each(|it| (it.ack(), Self::draw(it)).0),
            34 if flag => self.check_rest(),
            _ => world.ms([1, 5, 17, 17, 40, 120][self.random.usize(0..6)]),
        }
    }

    /// No frame drawn under the lock has anything of another client's in it.
    fn check_lock(&self) {
        let status = self.world.msg("status");
        if status["session_locked"] == false {
            return;
        }
        self.world.ms(17);
        for output in status["outputs"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|it| it["enabled"] == true && it["powered"] == true)
        {
            let picture = self.world.output(output["name"].as_str().unwrap());
            assert_eq!(
                picture.share(|[r, g, _]| r > g.saturating_add(12)),
                0.0,
                "a window shows: {picture:?}"
            );
        }
    }

    /// Left alone, the screen comes to rest in time, on the last target, and takes input there.
    fn check_rest(&mut self) {
        let world = &self.world;
        world.inputs(&[
            Event::TouchUp(0),
            Event::TouchUp(1),
            Event::Button(0x110, false),
            Event::PenLeaves,
        ]);
        world.ms(2500);
        let target = TRANSFORMS[self.random.usize(0..4)];
        world.msg(&format!("rotate {target}"));
        world.ms(DEADLINE_MS + LONGEST_ANIMATION_MS);
        let status = world.msg("status");
        let outputs = status["outputs"].as_array().unwrap();
        assert!(outputs.iter().all(|output| output["phase"] == "idle"), "{status}");
        assert!(
            status["transform"] == target
                || ["app", "sensor", "laptop-mode"].contains(&status["rule"].as_str().unwrap()),
            "{status}"
        );
        assert_eq!(world.harness().census().pictures, 0);
        if outputs[0]["enabled"] == false
            || outputs[0]["powered"] == false
            || status["overview"] == true
        {
            return;
        }

        // A window's colours encode its coordinates, so the glass says where a touch must land.
        self.apps
            .iter()
            .for_each(|app| (Self::draw(&app.surface), app.surface.client.events(&app.touch)).0);
        world.ms(DEADLINE_MS + LONGEST_ANIMATION_MS + 120);
        let (x, y) = (self.random.usize(10..86), self.random.usize(10..54));
        let panel = world.panel();
        world.input(Event::TouchDown(0, x as f64 + 0.5, y as f64 + 0.5));
        for app in &self.apps {
            if let Some(wl_touch::Event::Down { surface, x: across, y: down, .. }) =
                app.surface.client.events(&app.touch).first()
                && *surface == app.surface.wl
            {
                let (width, height) = app.surface.size.get();
                let expected = secret(across / f64::from(width), down / f64::from(height));
                let around = panel.part(x - 1, y - 1, 3, 3);
                // The cursor or a fading bar may be over the spot; then it is no colour of the window's.
                let [red, green, _] = panel.at(x, y);
                let covered = red < 255 || green > secret(1.0, 1.0)[1];
                assert!(
                    covered || around.share(|it| near(it, expected, 6)) > 0.0,
                    "({x}, {y}) is not {expected:?}: {panel:?}"
                );
            }
        }
        world.input(Event::TouchUp(0));
    }
}

#[test]
fn random_operations_keep_every_promise() {
    let setting =
        |name, usual| std::env::var(name).map_or(usual, |value| value.parse::<u64>().unwrap());
    let first = setting("UPRIGHT_SEED", 1);
    for seed in first..first + setting("UPRIGHT_OPERATIONS", 12_000) / RUN_LENGTH {
        println!("seed {seed}");
        let world = World::sized(SIZE.0, SIZE.1, CONFIG);
        let mut run = Run {
            world,
            random: Rng::with_seed(seed),
            apps: vec![],
            extras: vec![],
            locker: None,
            external: false,
        };
        for _ in 0..RUN_LENGTH {
            run.operate();
            run.check_lock();
        }
        run.check_rest();
        while run.any().is_some() {
            run.kill();
        }
        run.world.ms(20_000);
        let census = run.world.harness().census();
        assert_eq!((census.roles, census.pictures, census.has_deadline), (0, 0, false));
    }
}

//! Every request of every global, in any order and with edge values, while the user is at work.
//! `UPRIGHT_REQUESTS` and `UPRIGHT_SEED` set the length and the seed of a run.

mod globals;
mod peer;
mod requests;

use crate::support::*;
use peer::Peer;
use requests::Generator;

const SIZE: (u32, u32) = (64, 40);
/// A compositor is started afresh after so many, since one that stays locked reaches less.
const REQUESTS_A_ROUND: u64 = 5000;
const CONFIG: &str =
    "session = { terminal = '', launcher = '', on-screen-keyboard = '' }\ngestures.edge-width = 3";

/// A request with its first numbers. Each acts on the newest object of its kind.
type Step = (&'static str, &'static str, &'static [u32]);
const SURFACE: Step = ("wl_compositor", "create_surface", &[]);
const COMMIT: Step = ("wl_surface", "commit", &[]);
const DRAW: &[Step] = &[
    ("wl_shm", "create_pool", &[1 << 16]),
    ("wl_shm_pool", "create_buffer", &[0, SIZE.0, SIZE.1, SIZE.0 * 4, 1]),
    ("wl_surface", "attach", &[0, 0]),
    COMMIT,
];
const XDG: Step = ("xdg_wm_base", "get_xdg_surface", &[]);
const ACK: Step = ("xdg_surface", "ack_configure", &[]);
const WINDOW: &[Step] = &[SURFACE, XDG, ("xdg_surface", "get_toplevel", &[]), COMMIT, ACK];
const POPUP: &[Step] = &[
    ("xdg_wm_base", "create_positioner", &[]),
    ("xdg_positioner", "set_size", &[9, 9]),
    ("xdg_positioner", "set_anchor_rect", &[1, 1, 1, 1]),
    SURFACE,
    XDG,
    ("xdg_surface", "get_popup", &[]),
];
const LAYER: &[Step] = &[
    SURFACE,
    ("zwlr_layer_shell_v1", "get_layer_surface", &[2]),
    ("zwlr_layer_surface_v1", "set_size", &[20, 20]),
    COMMIT,
    ("zwlr_layer_surface_v1", "ack_configure", &[]),
];
/// Openings that chance would seldom find, and after which the requests of interest are possible.
const OPENINGS: &[&[&[Step]]] = &[
    &[WINDOW, DRAW],
    &[&[
        ("ext_session_lock_manager_v1", "lock", &[]),
        SURFACE,
        ("ext_session_lock_v1", "get_lock_surface", &[]),
    ]],
    &[&[
        ("wl_seat", "get_pointer", &[]),
        SURFACE,
        ("zwp_pointer_constraints_v1", "lock_pointer", &[2]),
    ]],
    &[&[
        ("wl_seat", "get_pointer", &[]),
        SURFACE,
        ("zwp_pointer_constraints_v1", "confine_pointer", &[2]),
    ]],
    &[POPUP, &[COMMIT, ACK], DRAW],
    &[LAYER, DRAW, POPUP, &[("zwlr_layer_surface_v1", "get_popup", &[]), COMMIT, ACK], DRAW],
    &[LAYER, DRAW],
    &[&[SURFACE, SURFACE, ("wl_subcompositor", "get_subsurface", &[])], DRAW],
    &[&[
        ("wl_seat", "get_pointer", &[]),
        ("wl_seat", "get_touch", &[]),
        ("wl_seat", "get_keyboard", &[]),
        ("zwp_tablet_manager_v2", "get_tablet_seat", &[]),
    ]],
    &[
        WINDOW,
        DRAW,
        &[
            ("wl_data_device_manager", "get_data_device", &[]),
            ("wl_data_device_manager", "create_data_source", &[]),
            ("wl_data_source", "offer", &[]),
            ("wl_data_device", "set_selection", &[]),
            ("zwlr_data_control_manager_v1", "get_data_device", &[]),
            ("zwlr_data_control_manager_v1", "create_data_source", &[]),
            ("zwlr_data_control_source_v1", "offer", &[]),
            ("zwlr_data_control_device_v1", "set_selection", &[]),
        ],
    ],
    &[
        WINDOW,
        DRAW,
        &[
            ("zwp_primary_selection_device_manager_v1", "get_device", &[]),
            ("zwp_primary_selection_device_manager_v1", "create_source", &[]),
            ("zwp_primary_selection_source_v1", "offer", &[]),
            ("zwp_primary_selection_device_v1", "set_selection", &[]),
        ],
    ],
    &[&[
        ("zwp_virtual_keyboard_manager_v1", "create_virtual_keyboard", &[]),
        ("zwp_virtual_keyboard_v1", "keymap", &[1, 4096]),
    ]],
    &[&[
        ("zwp_text_input_manager_v3", "get_text_input", &[]),
        ("zwp_text_input_v3", "enable", &[]),
        ("zwp_text_input_v3", "commit", &[]),
        ("zwp_input_method_manager_v2", "get_input_method", &[]),
    ]],
    &[&[
        ("zwlr_output_manager_v1", "create_configuration", &[]),
        ("zwlr_output_configuration_v1", "enable_head", &[]),
    ]],
    &[&[
        ("ext_output_image_capture_source_manager_v1", "create_source", &[]),
        ("ext_image_copy_capture_manager_v1", "create_session", &[0]),
        ("ext_image_copy_capture_session_v1", "create_frame", &[]),
    ]],
    &[&[
        ("zwlr_virtual_pointer_manager_v1", "create_virtual_pointer", &[]),
        ("wl_seat", "get_pointer", &[]),
        ("ext_output_image_capture_source_manager_v1", "create_source", &[]),
        ("ext_image_copy_capture_manager_v1", "create_pointer_cursor_session", &[]),
    ]],
    &[
        &[("ext_foreign_toplevel_list_v1", "stop", &[])],
        &[
            ("ext_foreign_toplevel_image_capture_source_manager_v1", "create_source", &[]),
            ("ext_image_copy_capture_manager_v1", "create_session", &[0]),
            ("ext_image_copy_capture_session_v1", "create_frame", &[]),
        ],
    ],
    &[&[
        ("zwp_linux_dmabuf_v1", "create_params", &[]),
        ("zwp_linux_buffer_params_v1", "add", &[0, 0, 64, 0, 0]),
    ]],
];

fn setting(name: &str, usual: u64) -> u64 {
    std::env::var(name).map_or(usual, |value| value.parse().unwrap())
}

fn act_as_the_user(world: &World, random: &mut fastrand::Rng) {
    let (x, y) = (random.f64() * f64::from(SIZE.0), random.f64() * f64::from(SIZE.1));
    let (slot, down) = (random.u32(..3), random.bool());
    let events = [
        Event::TouchDown(slot, x, y),
        Event::TouchMotion(slot, x, y),
        Event::TouchUp(slot),
        Event::PointerAt(x, y),
        Event::PointerBy(x - 30.0, y - 20.0),
        Event::Button(0x110, down),
        Event::Key(30, down),
        Event::PenArrives,
        Event::PenAt { x, y, pressure: 0.5, tilt: (0.0, 0.0) },
        Event::PenTip(down),
        Event::PenLeaves,
    ];
    let words = [
        "rotate cw",
        "rotate 180",
        "overview",
        "previous",
        "split",
        "float",
        "power on",
        "keyboard",
    ];
    match random.u8(..20) {
        0 => {
            world.try_msg(random.choice(words).unwrap());
        }
        1 => world.ms(random.choice([17, 17, 17, 1100]).unwrap()),
        _ => world.input(random.choice(events).unwrap()),
    }
}

fn play_a_round(generator: &mut Generator, until: u64) {
    let world = World::sized(SIZE.0 as i32, SIZE.1 as i32, CONFIG);
    let bystander = world.app("bystander");
    let mut peers: Vec<Peer> = Vec::new();
    while generator.sent.values().sum::<u64>() < until {
        peers.retain(|peer| peer.is_alive);
        let is_new = peers.len() < 3;
        if is_new {
            peers.push(Peer::new(world.harness().connect().unwrap().0));
        }
        let index = if is_new { peers.len() - 1 } else { generator.random.usize(..peers.len()) };
        let peer = &mut peers[index];
        let exchange = |peer: &mut Peer| {
            world.step();
            peer.receive();
        };
        exchange(peer);
        if is_new || generator.random.u8(..12) == 0 {
            let opening = if is_new && generator.random.bool() {
                0
            } else {
                generator.random.usize(..OPENINGS.len())
            };
            for (interface, request, numbers) in OPENINGS[opening].concat() {
                if peer.is_alive {
                    generator.send_named(peer, interface, request, numbers);
                    exchange(peer);
                }
            }
        }
        for _ in 0..8 {
            if peer.is_alive {
                generator.send_any(peer);
                exchange(peer);
            }
        }
        // Leaving without a word is a request too.
        peer.is_alive &= generator.random.u8(..40) > 0;
        act_as_the_user(&world, &mut generator.random);
        bystander.client.read(Some(std::time::Duration::ZERO)).expect("the bystander lives");
        bystander.client.take_events();
        assert_eq!(world.harness().census().panics, 0);
    }
    peers.clear();
    world.step();
    bystander.client.sync();
    let census = world.harness().census();
    assert_eq!((census.panics, census.roles), (0, 1));
}

#[test]
fn no_request_panics_or_harms_another_client() {
    let (count, seed) = (setting("UPRIGHT_REQUESTS", 40_000), setting("UPRIGHT_SEED", 1));
    let mut generator = Generator::new(seed);
    let all = globals::requests(&World::new("").client().globals());
    let unsent = |generator: &Generator| -> Vec<_> {
        all.iter().filter(|request| !generator.sent.contains_key(request)).collect()
    };
    let mut until = 0;
    while until < count || !unsent(&generator).is_empty() {
        assert!(until < count + 200_000, "never sent: {:?}", unsent(&generator));
        until += REQUESTS_A_ROUND;
        play_a_round(&mut generator, until);
    }
    println!("{} requests of {} kinds", generator.sent.values().sum::<u64>(), all.len());
}

//! The bar: a way home, a mark for notifications, the time, and the state of the rotation lock, network and battery.

use super::machine::network_words;
use super::{Node, pressed};
use crate::artwork::text::LINE_PITCH;
use crate::look::{Look, Tone};
use crate::toolkit::widgets::{self, FINGER, HEADING, bare_button};
use crate::toolkit::{Role, Text, row, symbols};
use crate::ui::facts::Facts;
use crate::ui::services::{Link, Network};
use crate::ui::{Ui, wayland};

const SYMBOL: f32 = 20.0;
/// On a narrower output figures and a mark for do not disturb would crowd the time.
const WIDTH_FOR_FIGURE: f32 = 480.0;

pub fn height(look: Look) -> u32 {
    (HEADING * look.text_scale * LINE_PITCH + 8.0).max(FINGER).ceil() as u32
}

/// `output` is the global of the one that it is on.
pub fn tree(facts: &Facts, output: u32, width: f32, look: Look) -> Node {
    let words = look.words;
    let open_controls =
        pressed(move |ui| ui.open_controls(ui.client.output_of(wayland::Role::Bar(output))));
    let apps = Node::symbol(symbols::APPS, SYMBOL, Tone::Text);
    let home = bare_button("home", words.get("home"), apps, pressed(go_home));
    let time = Text::new(&facts.time, HEADING).most_lines(1).node();
    let clock = bare_button("controls", words.get("controls"), time, open_controls.clone());
    let mark = |applies: bool, id: &str, symbol| {
        applies.then(|| {
            Node::symbol(symbol, SYMBOL, Tone::Text).role(Role::Image, id).name(words.get(id))
        })
    };
    let rotation = mark(facts.status.locked, "rotation-is-locked", symbols::ROTATION_LOCK)
        .or(mark(facts.status.held, "rotation-is-held", symbols::ROTATION_HOLD));
    let is_quiet = facts.serves_notifications && facts.settings.do_not_disturb;
    let count = facts.notifications.len();
    let has_figure = width >= WIDTH_FOR_FIGURE * look.text_scale;
    let tally = (count > 0).then(|| widgets::tally(count, has_figure, look));
    let news = row(tally).with(mark(is_quiet && has_figure, "is-undisturbed", symbols::QUIET));
    let news = if has_figure { news.gap(8.0).rigid() } else { news.at(FINGER + 4.0, 6.0) };
    let indicators = row(rotation)
        .with(facts.network.as_ref().map(|it| network(it, look)))
        .with(facts.battery.map(|it| it.indicator(has_figure, look)));
    let end = row([indicators.gap(10.0).rigid(), Node::empty().size(16.0, 0.0)]).at_end();
    row([
        row([home.padding(8.0, 0.0), news]).share(1.0),
        clock.description(&facts.time),
        end.share(1.0),
    ])
    .whole()
    .fill(Tone::Base, 0.0)
    .role(Role::Toolbar, format!("bar-{output}"))
    .name(words.get("bar"))
    .on_press(open_controls)
}

fn go_home(ui: &mut Ui) {
    if ui.facts.status.overview && !ui.is_home_raised {
        ui.compositor.tell("overview", "");
    }
    ui.toggle_home();
}

fn network(network: &Network, look: Look) -> Node {
    let (symbol, tone) = match network.link {
        Link::Wifi => (symbols::WIFI, Tone::Text),
        Link::Wired => (symbols::WIRED, Tone::Text),
        Link::Mobile => (symbols::MOBILE, Tone::Text),
        Link::Connecting | Link::Offline => (symbols::WIFI, Tone::Faint),
    };
    let is_offline = network.link == Link::Offline;
    Node::symbol(symbol, SYMBOL, tone)
        .with(is_offline.then(|| Node::symbol(symbols::STRUCK_OUT, SYMBOL, Tone::Text)))
        .role(Role::Image, "network")
        .name(network_words(network, look.words))
}

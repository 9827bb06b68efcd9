//! The controls' page of Wi-Fi networks.

use super::controls::{Page, opening, show};
use super::{Action, Node, pressed};
use crate::look::{Look, Tone};
use crate::toolkit::widgets::{self, BODY, CAPTION, Dialog, FINGER, PANEL_RADIUS};
use crate::toolkit::{Role, Text, column, row, symbols};
use crate::ui::facts::Facts;
use crate::ui::services::wifi::{Security, Standing, Wifi, WifiNetwork};

pub fn tree(wifi: &Wifi, facts: &Facts, look: Look) -> Node {
    let (words, is_on) = (look.words, wifi.is_on);
    let switch = pressed(move |ui| ui.services.wifi.switch(!is_on));
    let header = widgets::page_header(words.get("wifi"), look, show(Page::Main))
        .with([widgets::switch("wifi-switch", words.get("wifi"), is_on, switch)]);
    let mut content = column(wifi.networks.iter().map(|it| network(it, facts, look)));
    if wifi.networks.is_empty() {
        let id = if is_on { "no-networks" } else { "wifi-is-off" };
        let text = Text::new(words.get(id), BODY).tone(Tone::Quiet).node();
        content = content.with([column([text]).padding(12.0, 24.0).role(Role::Alert, id)]);
    }
    let settings = facts.wifi_settings.map(|command| {
        let name = words.get("network-settings");
        widgets::button("network-settings", &name, Tone::Button, opening(command)).margin(8.0, 6.0)
    });
    let list =
        widgets::list(Role::Group, "networks", words.get("networks"), content.with(settings));
    let panel = column([header, list]).padding(10.0, 10.0).plate(PANEL_RADIUS);
    panel.role(Role::Dialog, "panel").name(words.get("wifi"))
}

fn network(network: &WifiNetwork, facts: &Facts, look: Look) -> Node {
    let words = look.words;
    let standing = match network.standing {
        Standing::Joined => Some(words.get("joined")),
        Standing::Joining => Some(words.get("connecting")),
        Standing::Saved => Some(words.get("saved")),
        Standing::New => None,
    };
    let is_secured = network.security != Security::Open;
    let strength = words.fill("signal", [("percent", &network.strength.to_string())]);
    let description = [standing.clone(), Some(strength), is_secured.then(|| words.get("secured"))];
    let tone = if network.standing == Standing::Joined { Tone::Hint } else { Tone::Text };
    let bars = Node::symbol(symbols::WIFI_BARS[network.bars() - 1], 24.0, tone);
    let lines = column([Text::new(&network.name, BODY).at_start().most_lines(2).node()])
        .with(standing.map(|it| Text::new(it, CAPTION).tone(Tone::Quiet).at_start().node()));
    let entry =
        row([Node::symbol(symbols::WIFI, 24.0, Tone::Faint).with([bars]), lines.share(1.0)])
            .with(is_secured.then(|| Node::symbol(symbols::PADLOCK, 18.0, Tone::Quiet)))
            .gap(14.0)
            .padding(14.0, 6.0)
            .least_size(0.0, FINGER + 8.0)
            .highlight(18.0)
            .role(Role::Button, format!("network:{}", network.name))
            .name(&network.name)
            .description(description.into_iter().flatten().collect::<Vec<_>>().join(", "))
            .on_press(join(network, facts));
    let forget = (network.standing != Standing::New).then(|| {
        let key = format!("forget:{}", network.name);
        let name = words.fill("forget-question", [("network", &network.name)]);
        widgets::symbol_button(&key, name, symbols::BIN, show(Page::Forgetting(network.clone())))
    });
    row([entry.share(1.0)]).with(forget)
}

fn join(network: &WifiNetwork, facts: &Facts) -> Action {
    let network = network.clone();
    match (network.standing, network.security, facts.wifi_settings) {
        (Standing::Joined | Standing::Joining, ..) => pressed(|_| ()),
        (Standing::New, Security::Other, Some(command)) => opening(command),
        (Standing::New, Security::Other, None) => {
            pressed(|ui| ui.report_failure("needs-settings-app", "install nm-connection-editor"))
        }
        _ => pressed(move |ui| ui.services.wifi.join(network.clone())),
    }
}

pub fn forgetting(network: &WifiNetwork, look: Look) -> Dialog<Action> {
    let forgotten = network.clone();
    let forget = pressed(move |ui| {
        ui.services.wifi.forget(forgotten.clone());
        ui.turn_to(Page::Wifi);
    });
    Dialog {
        symbol: Some(symbols::WIFI),
        title: look.words.fill("forget-question", [("network", &network.name)]),
        detail: look.words.get("forgetting-loses"),
        harmless: (look.words.get("cancel"), show(Page::Wifi)),
        grave: (look.words.get("forget"), forget),
    }
}

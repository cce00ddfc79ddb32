//! Which machine this is.
//!
//! A bar and a check on "another machine" go by this, so it must be the same for every worker on
//! one computer, however often they restart. No single source will do. `/etc/machine-id` is shared
//! by all that run one image, and made anew at each boot of a diskless node. Host names repeat
//! between sites, and a container has a new one each time.

use seedcount_proto::{MAX_NAME_BYTES, Machine, MachineId};
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Linux gives this fixed number to the namespace that holds the computer's own name.
const FIRST_NAME_SPACE: &str = "uts:[4026531838]";

/// `addr_assign_type` of an address that the driver has made up, and will make up again.
const RANDOM_ADDRESS: &str = "1";

/// The machine that this process runs on.
pub fn this_machine() -> Machine {
    let mut host = gethostname::gethostname().to_string_lossy().into_owned();
    while host.len() > MAX_NAME_BYTES {
        host.pop();
    }
    identify(Path::new("/"), host)
}

fn identify(root: &Path, host: String) -> Machine {
    let cards = network_cards(root);
    let is_on_wsl = line_of(&root.join("proc/sys/kernel/osrelease"))
        .is_some_and(|release| release.to_lowercase().contains("microsoft"));
    let id = if let Some(uuid) = mac_hardware(root) {
        // A Mac takes its host name from the network that it is on.
        MachineId::of(&["hardware", &uuid])
    } else if is_on_wsl && !cards.is_empty() {
        // WSL's card has a new address at each start. Its host name is that of Windows.
        Machine::named(host.clone()).id
    } else {
        let built_in = cards.iter().filter(|card| !is_removable(card));
        id_by(built_in.filter_map(|card| own_address(card)).next(), root, &host)
    };
    let former = id_by(cards.first().and_then(|card| line_of(&card.join("address"))), root, &host);
    Machine { id, host, former: Some(former).filter(|&former| former != id) }
}

fn id_by(address: Option<String>, root: &Path, host: &str) -> MachineId {
    let is_in_container = || {
        let space = fs::read_link(root.join("proc/self/ns/uts"));
        space.is_ok_and(|space| space != Path::new(FIRST_NAME_SPACE))
    };
    match (address, line_of(&root.join("proc/sys/kernel/random/boot_id"))) {
        (Some(address), _) => MachineId::of(&["card", &address, host]),
        // All that a container sees of its host is the kernel, so this lasts until a reboot.
        (None, Some(boot)) if is_in_container() => MachineId::of(&["boot", &boot]),
        (None, _) => Machine::named(host.into()).id,
    }
}

/// The network interfaces that are hardware, by name. A container has none, as a rule.
fn network_cards(root: &Path) -> BTreeSet<PathBuf> {
    let interfaces = fs::read_dir(root.join("sys/class/net")).into_iter().flatten().flatten();
    let is_card = |path: &PathBuf| {
        path.join("device").exists()
            && line_of(&path.join("addr_assign_type")).is_some_and(|kind| kind != RANDOM_ADDRESS)
    };
    interfaces.map(|it| it.path()).filter(is_card).collect()
}

/// Whether a card is on USB, or behind a port such as Thunderbolt. It comes and goes with its dock.
fn is_removable(card: &Path) -> bool {
    fs::read_link(card.join("device/subsystem")).is_ok_and(|bus| bus.ends_with("usb"))
        || line_of(&card.join("device/removable")).is_some_and(|it| it == "removable")
}

/// A bond lends its address to its cards, and Wi-Fi may make one up for each network.
fn own_address(card: &Path) -> Option<String> {
    let files = ["bonding_slave/perm_hwaddr", "phy80211/macaddress", "address"];
    files.iter().find_map(|file| line_of(&card.join(file)))
}

/// The UUID of a Mac's hardware. Other systems lack the program.
fn mac_hardware(root: &Path) -> Option<String> {
    let mut ioreg = Command::new(Some(root.join("usr/sbin/ioreg")).filter(|it| it.exists())?);
    let listing = ioreg.args(["-rd1", "-c", "IOPlatformExpertDevice"]).output().ok()?.stdout;
    let listing = String::from_utf8_lossy(&listing);
    Some(listing.split_once(r#""IOPlatformUUID" = ""#)?.1.split_once('"')?.0.to_owned())
}

fn line_of(path: &Path) -> Option<String> {
    Some(fs::read_to_string(path).ok()?.trim().to_owned()).filter(|line| !line.is_empty())
}

#[cfg(test)]
mod tests;

//! Which machine this is.
//!
//! A bar and a check on "another machine" go by this, so it must be the same for every worker on
//! one computer, however often they restart. No single source will do. `/etc/machine-id` is shared
//! by all that run one image, and made anew at each boot of a diskless node. Host names repeat
//! between sites, and a container has a new one each time.

use seedcount_proto::{MAX_NAME_BYTES, Machine, MachineId};
use std::fs;
use std::path::Path;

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
    let has_own_name = || {
        let space = fs::read_link(root.join("proc/self/ns/uts"));
        !space.is_ok_and(|space| space != Path::new(FIRST_NAME_SPACE))
    };
    let id = match (network_card(root), line_of(&root.join("proc/sys/kernel/random/boot_id"))) {
        (Some(address), _) => MachineId::of(&["card", &address, &host]),
        // All that a container sees of its host is the kernel, so this lasts until a reboot.
        (None, Some(boot)) if !has_own_name() => MachineId::of(&["boot", &boot]),
        (None, _) => return Machine::named(host),
    };
    Machine { id, host }
}

/// The address of the first network interface that is hardware. A container has none, as a rule.
fn network_card(root: &Path) -> Option<String> {
    let interfaces = fs::read_dir(root.join("sys/class/net")).ok()?.flatten().map(|it| it.path());
    let is_card = |path: &Path| {
        path.join("device").exists()
            && line_of(&path.join("addr_assign_type")).is_some_and(|kind| kind != RANDOM_ADDRESS)
    };
    line_of(&interfaces.filter(|path| is_card(path)).min()?.join("address"))
}

fn line_of(path: &Path) -> Option<String> {
    Some(fs::read_to_string(path).ok()?.trim().to_owned()).filter(|line| !line.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    const CONTAINER: &str = "uts:[4026532500]";

    /// The id of a system with this name, namespace, boot and card. It also has a virtual interface
    /// whose address is never the same.
    fn id(host: &str, space: &str, boot: &str, card: Option<&str>) -> MachineId {
        let root = tempfile::tempdir().unwrap();
        let put = |path: &str, text: &str| {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{text}\n")).unwrap();
        };
        put("proc/sys/kernel/random/boot_id", boot);
        fs::create_dir_all(root.path().join("proc/self/ns")).unwrap();
        std::os::unix::fs::symlink(space, root.path().join("proc/self/ns/uts")).unwrap();
        put("sys/class/net/br0/address", &root.path().to_string_lossy());
        put("sys/class/net/br0/addr_assign_type", "3");
        if let Some(address) = card {
            put("sys/class/net/eth0/address", address);
            put("sys/class/net/eth0/addr_assign_type", "0");
            put("sys/class/net/eth0/device", "");
        }
        let machine = identify(root.path(), host.into());
        assert_eq!(machine.host, host);
        machine.id
    }

    #[test]
    fn a_host_is_itself_after_a_reboot_and_differs_from_its_namesake() {
        let node = |host, boot, card| id(host, FIRST_NAME_SPACE, boot, card);
        assert_eq!(node("node1", "monday", Some("aa")), node("node1", "friday", Some("aa")));
        assert_eq!(node("node1", "monday", None), node("node1", "friday", None));
        assert_ne!(node("node1", "monday", Some("aa")), node("node1", "monday", Some("bb")));
        assert_ne!(node("node1", "monday", Some("aa")), node("node2", "monday", Some("aa")));
        assert_ne!(node("node1", "monday", None), node("node2", "monday", None));
    }

    #[test]
    fn the_containers_of_one_host_are_one_machine_whatever_their_names() {
        let container = |name, boot| id(name, CONTAINER, boot, None);
        assert_eq!(container("pod-x7k", "monday"), container("pod-9qz", "monday"));
        assert_ne!(container("worker-0", "here"), container("worker-0", "there"));
    }
}

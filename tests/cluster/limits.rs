//! More connections than the limit on open files has room for.

use crate::peer::{Peer, hello, report};
use crate::rig::{QUICK, Rig};
use crate::support::Process;
use std::net::TcpStream;
use tonic::Code;

const CROWD: usize = 60;

fn coordinator_after(rig: &Rig, limit: &str) -> Process {
    let flags = "--dir run --format bfile --listen 127.0.0.1:0 --http 0 --silence-limit 1h";
    let mut coordinator = rig.start_after(limit, &format!("coordinator {} {flags}", QUICK.0));
    coordinator.wait_for("listening for workers");
    coordinator
}

#[test]
fn a_low_soft_limit_is_raised() {
    let rig = Rig::new();
    let coordinator = coordinator_after(&rig, "ulimit -S -n 64");
    let _crowd: Vec<_> = (0..CROWD).map(|_| Peer::open(&rig.join())).collect();
    rig.worker("").wait().success();
    QUICK.check(coordinator.wait());
}

#[test]
fn workers_past_a_hard_limit_are_told_so_and_the_store_keeps_its_files() {
    let rig = Rig::new();
    let mut coordinator = coordinator_after(&rig, "ulimit -n 64");
    let mut crowd = Vec::new();
    for _ in 0..CROWD {
        match Peer::try_open(&rig.join()) {
            Ok(peer) => crowd.push(peer),
            Err(status) => assert_eq!(status.code(), Code::ResourceExhausted, "{status}"),
        }
    }
    assert!((2..CROWD).contains(&crowd.len()), "{}", crowd.len());
    let mut waiting = rig.worker("");
    let told = waiting.wait_for("limit of 64 open files");
    assert!(told.contains("WARN") && told.contains("ulimit -n"), "{told}");

    // Connections that say nothing take descriptors too, on either port.
    let page = coordinator.wait_for("the status page is at");
    let page = page.rsplit_once("http://").unwrap().1.trim_end_matches('/');
    let _idle = [page, &rig.join().addresses[0]].map(|address| {
        (0..CROWD).map(|_| TcpStream::connect(address).unwrap()).collect::<Vec<_>>()
    });
    crowd[0].send(&hello("the first to come"));
    assert_eq!(crowd[0].work(report), None);
    let log = QUICK.check(coordinator.wait());
    assert_eq!(log.matches("limit of 64 open files").count(), 1, "{log}");
    waiting.wait().success();
}

#[test]
fn a_worker_that_was_turned_away_gets_the_next_free_place() {
    let rig = Rig::new();
    let coordinator = coordinator_after(&rig, "ulimit -n 64");
    let mut crowd: Vec<_> = (0..CROWD).map_while(|_| Peer::try_open(&rig.join()).ok()).collect();
    let mut waiting = rig.worker("");
    waiting.wait_for("the coordinator is full");
    crowd.pop();
    waiting.wait().success();
    QUICK.check(coordinator.wait());
}

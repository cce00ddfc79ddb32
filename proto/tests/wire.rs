//! Messages and join files survive the trip, and broken ones are refused.

use prost::Message;
use seedcount_common::model::{
    Algorithm, Bits, Cell, Class, FrobeniusRange, Job, KeyedCounts, Node, Question, Unit, Word,
};
use seedcount_proto::wire::{self, worker_message::Kind};
use seedcount_proto::*;
use std::time::Duration;

/// The whole tree as release 0.1 knows it.
fn root() -> Unit {
    Unit::new(Node::FIRST, 0, FrobeniusRange::new(1, 255).unwrap())
}

/// Units of every width, down to the longest string of gaps.
fn units() -> Vec<Unit> {
    let ordinary = |genus| Node::from_gap_string(Bits::below(genus)).unwrap();
    [1, 8, 63, 64, 128, 192, 255, 256, 320, 383]
        .map(|g| Unit::new(ordinary(g), 3, FrobeniusRange::ALL))
        .into()
}

fn code() -> Code {
    Code { algorithm: Algorithm::Halves, path: "avx2".into() }
}

fn lease() -> Lease {
    let (algorithm, time_box) = (Algorithm::Seeds, Duration::from_millis(1500));
    let (id, unlike) = (LeaseId(u64::MAX), vec![code()]);
    Lease {
        id,
        units: units(),
        question: Question::plain(128, Some(Class::Eliahou)),
        algorithm,
        time_box,
        unlike,
    }
}

fn report(cells: impl IntoIterator<Item = (u32, u32, u32, u128)>) -> Report {
    let mut counts = KeyedCounts::new();
    for (genus, frobenius, multiplicity, count) in cells {
        counts.add(Cell { genus, frobenius, multiplicity }.into(), count).unwrap();
    }
    let (cpu_time, version) = (Duration::from_nanos(7), "0.1.0".into());
    let (units, leftover) = (vec![root()], vec![root().split_at_child().unwrap().1]);
    Report { lease: LeaseId(5), units, leftover, counts, cpu_time, version, code: code() }
}

fn small_report() -> Report {
    report([(3, 5, 2, 1), (90, 150, 30, 1 << 64 | 2), (90, 150, 31, 3)])
}

fn receive(items: Vec<wire::WorkerMessage>) -> Result<Vec<ToCoordinator>, Refusal> {
    let mut reassembler = Reassembler::default();
    items.into_iter().filter_map(|item| reassembler.push(item).transpose()).collect()
}

#[test]
fn every_message_comes_back_as_it_was_sent() {
    let hello = Hello {
        machine: Some(Machine {
            former: Some(seedcount_proto::MachineId(7)),
            ..Machine::named("nœud".into())
        }),
        abilities: seedcount_proto::Abilities::current(),
        worker: WorkerId(9),
        name: "<nœud>\n7".into(),
        version: VERSION.into(),
        threads: 128,
        path: "portable".into(),
        run: Some(RunId(0)),
        leases: vec![lease()],
    };
    use ToCoordinator::{Heartbeat, Leaving};
    let up =
        [ToCoordinator::Hello(hello), ToCoordinator::Report(small_report()), Heartbeat, Leaving];
    assert_eq!(receive(up.iter().flat_map(fragments).collect()).unwrap(), up);
    for message in [
        ToWorker::Welcome(Welcome { run: RunId(3), heartbeat: Duration::from_secs(9) }),
        ToWorker::Lease(lease()),
        ToWorker::Recall(LeaseId(0)),
        ToWorker::Cancel(LeaseId(1)),
        ToWorker::Ack(LeaseId(2)),
        ToWorker::Done,
        ToWorker::Dismiss("barred".into()),
    ] {
        assert_eq!(ToWorker::from_wire(message.to_wire()), Ok(Some(message)));
    }
}

/// The bytes follow from the .proto file, not from the encoder. Released workers send them.
#[test]
fn the_encoding_of_a_report_is_fixed() {
    let bytes = [
        &b"\x08\x05"[..],
        b"\x12\x08\x0a\x01\x01\x18\x01\x20\xff\x01",
        b"\x1a\x0a\x0a\x01\x01\x10\x01\x18\x01\x20\xff\x01",
        b"\x22\x0f\x0a\x0d\x08\x03\x10\x05\x1a\x01\x02\x22\x01\x04\x2a\x01\x01",
        b"\x28\x07\x32\x050.1.0\x3a\x0e\x0a\x06halves\x12\x04avx2",
    ];
    let kind = Some(Kind::Report(wire::Report::decode(&bytes.concat()[..]).unwrap()));
    let expected = ToCoordinator::Report(report([(3, 5, 2, 1 << 64 | 4)]));
    assert_eq!(receive(vec![wire::WorkerMessage { kind }]), Ok(vec![expected]));
}

/// The bytes of a greeting from release 0.1, which has no field past `holding`.
#[test]
fn an_old_worker_is_given_only_the_jobs_that_it_understands() {
    let bytes =
        b"\x0a\x21\x08\x01\x12\x050.1.0\x19\x09\0\0\0\0\0\0\0\x22\x05n7:42\x28\x02\x32\x04avx2";
    let received = receive(vec![wire::WorkerMessage::decode(&bytes[..]).unwrap()]).unwrap();
    let [ToCoordinator::Hello(old)] = &received[..] else { panic!("{received:?}") };
    assert_eq!(old.machine, None);
    let job = |genus, last: Option<u32>| {
        Job::new(None, genus, last.map(|last| FrobeniusRange::new(1, last).unwrap())).unwrap()
    };
    for (job, need) in [
        (job(128, None), None),
        (job(255, Some(255)), None),
        (job(100, Some(300)), None),
        (job(129, None), Some("F = 257")),
        (job(256, Some(20)), Some("genus 256")),
        (job(9, None).with_class(Some(Class::Symmetric)), Some("only symmetric")),
    ] {
        assert_eq!(Abilities::current().refusal(&job), None);
        match (old.abilities.refusal(&job), need) {
            (Some(said), Some(need)) => assert!(said.contains(need) && said.contains("0.2.0")),
            (said, need) => assert_eq!(said.as_deref(), need),
        }
    }
}

/// The value is the start of the SHA-256 of `name`, a zero byte and `node7`.
#[test]
fn the_id_of_a_machine_is_fixed() {
    assert_eq!(Machine::named("node7".into()).id, MachineId(0x9610d085bfe9278a));
}

#[test]
fn finds_come_back_with_their_counts() {
    let mut found = small_report();
    found.counts.keep_find(*units().last().unwrap().node());
    assert_ne!(found, small_report());
    let found = ToCoordinator::Report(found);
    assert_eq!(receive(fragments(&found)), Ok(vec![found]));
}

#[test]
fn a_long_report_travels_in_pieces_under_the_limit() {
    let cells =
        (100..128).flat_map(|g| (g..2 * g).flat_map(move |f| (2..80).map(move |m| (g, f, m))));
    let long = ToCoordinator::Report(report(cells.map(|(g, f, m)| (g, f, m, u128::MAX))));
    let mut pieces = fragments(&long);
    assert!(pieces.len() > 4 && pieces.iter().all(|piece| piece.encoded_len() < 2 << 20));
    assert_eq!(receive(pieces.clone()), Ok(vec![long]));
    pieces.insert(1, ToCoordinator::Heartbeat.to_wire());
    assert!(receive(pieces).is_err());
}

#[test]
fn the_longest_lease_fits_in_one_message() {
    let units = vec![*units().last().unwrap(); MAX_LEASE_UNITS];
    assert!(ToWorker::Lease(Lease { units, ..lease() }).to_wire().encoded_len() < 2 << 20);
}

#[test]
fn a_kind_of_message_from_a_later_release_is_skipped() {
    let later = wire::WorkerMessage::decode(&b"\x7a\x00"[..]).unwrap();
    assert_eq!(receive(vec![later]), Ok(Vec::new()));
}

#[test]
fn each_broken_report_is_refused() {
    fn row(report: &mut wire::Report) -> &mut wire::Row {
        &mut report.counts.as_mut().unwrap().rows[1]
    }
    let spoilers: [fn(&mut wire::Report); 11] = [
        |report| report.units[0].gaps.clear(),
        |report| report.units[0].gaps = vec![1; 49],
        |report| report.leftover[0].gaps = vec![0b1001],
        |report| report.leftover[0].skip = u32::MAX,
        |report| report.leftover[0].first_frobenius = 0,
        |report| row(report).low.truncate(1),
        |report| row(report).high.truncate(1),
        |report| row(report).multiplicity[1] = 30,
        |report| row(report).genus = u32::MAX,
        |report| report.code.as_mut().unwrap().algorithm = "guess".into(),
        |report| report.code.as_mut().unwrap().path = "\u{1b}[2J".into(),
    ];
    for (number, spoil) in spoilers.into_iter().enumerate() {
        let mut message = ToCoordinator::Report(small_report()).to_wire();
        let Some(Kind::Report(fields)) = &mut message.kind else { unreachable!() };
        spoil(fields);
        assert!(matches!(receive(vec![message]), Err(Refusal::Malformed(_))), "number {number}");
    }
}

#[test]
fn the_region_is_the_units_without_the_leftover() {
    let (child, rest) = root().split_at_child().unwrap();
    let (grandchild, sibling) = child.split_at_child().unwrap();
    let region = |units: &[Unit], leftover: &[Unit]| {
        Report { units: units.into(), leftover: leftover.into(), ..small_report() }.region()
    };
    assert_eq!(region(&[child, rest], &[]), Ok(vec![child, rest]));
    assert_eq!(region(&[child, rest], &[rest, grandchild]), Ok(vec![sibling]));
    assert_eq!(region(&[child, rest], &[rest, child]), Ok(Vec::new()));
    for leftover in [[child, child], [child, grandchild], [grandchild, grandchild], [child, rest]] {
        assert!(region(&[child], &leftover).is_err());
    }
}

#[test]
fn a_join_file_reads_back_and_hides_its_token() {
    let addresses = ["node-1.example:7323", "[fe80::1%2]:1", "10.0.0.1:65535"].map(String::from);
    let (certificate, token) = ("two\nlines".into(), Token::new("hunter2".into()));
    let join = Join {
        addresses: addresses.into(),
        certificate,
        token,
        finished: true,
        run: Some("7".into()),
    };
    assert_eq!(Join::parse(&join.to_toml()).as_ref(), Ok(&join));
    assert!(!format!("{join:?}").contains("hunter2"));
    for (from, to, error) in [
        ("format = 1", "format = 2", JoinError::Newer(2)),
        ("format = 1", "format", JoinError::Syntax(2)),
        (":65535", ":65536", JoinError::Address(3)),
        ("[fe80::1%2]", "fe80::1", JoinError::Address(2)),
        ("hunter2", "hunter 2", JoinError::Field("token")),
    ] {
        assert_eq!(Join::parse(&join.to_toml().replace(from, to)), Err(error));
    }
}

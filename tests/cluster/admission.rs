//! TLS, the token, the join file, and the standard services.

use crate::peer::{Peer, channel, hello};
use crate::rig::{ENDLESS, QUICK, Rig};
use rustix::process::Signal;
use seedcount_proto::wire::worker_message::Kind;
use seedcount_proto::{Join, Token};
use std::fs;
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use tokio_stream::StreamExt;
use tonic::Code;
use tonic::transport::{Channel, Endpoint};
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::{HealthCheckRequest, health_client::HealthClient};
use tonic_reflection::pb::v1 as reflection;

#[test]
fn a_wrong_token_and_a_wrong_certificate_are_told_apart() {
    let (rig, stranger) = (Rig::new(), Rig::new());
    let coordinator = rig.coordinator(QUICK.0);
    stranger.run("credentials run --advertise 127.0.0.1:1").success();
    let Join { token, certificate, .. } = stranger.join();
    rig.work_with(&Join { token, ..rig.join() }).failure(1, "wrong token");
    rig.work_with(&Join { certificate, ..rig.join() }).failure(1, "wrong certificate");
    assert_eq!(rig.saved_reports(), 0);
    rig.work_with(&rig.join()).success();
    QUICK.check(coordinator.wait());
}

#[test]
fn the_token_is_in_two_private_files_and_nowhere_else() {
    let rig = Rig::new();
    let traced = |arguments: &str| {
        let mut command = crate::support::command(arguments);
        crate::support::Process::spawn(command.current_dir(rig.path(".")).env("RUST_LOG", "trace"))
    };
    let coordinator = traced("coordinator 20 --dir run --listen 127.0.0.1:0");
    let outputs = [traced("worker --join run").wait(), coordinator.wait(), rig.run("status run")];
    let secret = rig.join().token.header().replace("Bearer ", "");
    assert!(outputs.iter().all(|output| !format!("{output:?}").contains(&secret)));
    let mut holders = Vec::new();
    for entry in fs::read_dir(rig.path("run")).unwrap().map(Result::unwrap) {
        if String::from_utf8_lossy(&fs::read(entry.path()).unwrap()).contains(&secret) {
            assert_eq!(entry.metadata().unwrap().permissions().mode() & 0o777, 0o600);
            holders.push(entry.file_name());
        }
    }
    holders.sort();
    assert_eq!(holders, ["credentials.toml", "join.toml"]);
}

#[test]
fn a_broken_join_file_is_named_and_never_quoted() {
    let rig = Rig::new();
    rig.run("credentials run --advertise 127.0.0.1:1").success();
    let sound = Join { token: Token::new("hunter2".into()), ..rig.join() }.to_toml();
    let cases = [
        (sound.replace("hunter2\"", "hunter2"), "is not valid TOML"),
        (sound.replace("CERTIFICATE", "POSTCARD"), "not a certificate"),
        (String::new(), "`addresses` is missing"),
    ];
    let workers = cases.iter().enumerate().map(|(number, (text, _))| {
        fs::write(rig.path(&number.to_string()), text).unwrap();
        rig.start(&format!("worker --threads 1 --join {number}"))
    });
    for (worker, (_, cause)) in workers.collect::<Vec<_>>().into_iter().zip(&cases) {
        let output = worker.wait();
        output.failure(2, cause);
        assert!(!output.stderr.contains("hunter2"));
    }
}

#[test]
fn addresses_that_stay_silent_or_lead_elsewhere_are_passed_over() {
    let (rig, stranger) = (Rig::new(), Rig::new());
    let coordinator = rig.coordinator(QUICK.0);
    let _other_run = stranger.coordinator(ENDLESS);
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let addresses = vec![
        silent.local_addr().unwrap().to_string(),
        stranger.join().addresses.remove(0),
        rig.join().addresses[0].replace("127.0.0.1", "localhost"),
    ];
    rig.work_with(&Join { addresses, ..rig.join() }).success();
    QUICK.check(coordinator.wait());
}

#[test]
fn ipv6_works_where_the_machine_has_it() {
    if TcpListener::bind("[::1]:0").is_err() {
        return eprintln!("skipped: there is no IPv6 loopback");
    }
    let rig = Rig::new();
    let coordinator = rig.coordinator_on("[::1]:0", QUICK.0);
    assert!(rig.join().addresses[0].starts_with("[::1]:"));
    rig.worker("").wait().success();
    QUICK.check(coordinator.wait());
}

#[test]
fn credentials_made_beforehand_let_a_worker_in_with_no_shared_directory() {
    let rig = Rig::new();
    rig.run("credentials secrets --advertise 127.0.0.1:1").success();
    let text = fs::read_to_string(rig.path("secrets/join.toml")).unwrap();
    rig.run("credentials secrets --advertise 127.0.0.1:1").success();
    assert_eq!(text, fs::read_to_string(rig.path("secrets/join.toml")).unwrap());
    let arguments = format!("{} --credentials secrets/credentials.toml", QUICK.0);
    let coordinator = rig.coordinator(&arguments);
    let addresses = rig.join().addresses;
    rig.work_with(&Join { addresses, ..Join::parse(&text).unwrap() }).success();
    QUICK.check(coordinator.wait());
    assert!(!rig.path("run/credentials.toml").exists());
}

#[test]
fn an_incompatible_worker_is_told_both_versions() {
    let rig = Rig::new();
    let coordinator = rig.coordinator(QUICK.0);
    let mut greeting = hello("from the future").to_wire();
    let Some(Kind::Hello(fields)) = &mut greeting.kind else { unreachable!() };
    (fields.protocol, fields.version) = (99, "9.0.0".into());
    let peer = Peer::open(&rig.join());
    peer.send_raw(greeting);
    let status = peer.refusal();
    assert_eq!(status.code(), Code::FailedPrecondition);
    let told = ["incompatible", "9.0.0", "protocol 99", seedcount_proto::VERSION];
    assert!(told.iter().all(|part| status.message().contains(part)), "{status}");
    assert!(!coordinator.stop(Signal::TERM).stderr.contains("joined"));
}

#[tokio::test]
async fn health_and_reflection_answer_under_an_advertised_name() {
    let rig = Rig::new();
    let flags = "--advertise 127.0.0.1,counter.maths.svc --health 127.0.0.1:0";
    let mut coordinator = rig.coordinator(&format!("{ENDLESS} {flags}"));
    assert!(channel(&rig.join(), "other.maths.svc").await.is_err());
    let secure = channel(&rig.join(), "counter.maths.svc").await.unwrap();
    let line = coordinator.wait_for("serving the health check");
    let plain = format!("http://{}", line.rsplit_once("address=").unwrap().1);
    let plain = Endpoint::try_from(plain).unwrap().connect().await.unwrap();
    for channel in [&secure, &plain] {
        for service in ["", "seedcount.v1.Coordinator"] {
            let request = HealthCheckRequest { service: service.into() };
            let answer = HealthClient::new(channel.clone()).check(request).await.unwrap();
            assert_eq!(answer.into_inner().status(), ServingStatus::Serving);
        }
    }
    let listed = services(secure).await.unwrap();
    assert!(listed.contains("seedcount.v1.Coordinator") && listed.contains("grpc.health.v1"));
    assert_eq!(services(plain).await.unwrap_err().code(), Code::Unimplemented);
}

async fn services(channel: Channel) -> Result<String, tonic::Status> {
    let list = reflection::server_reflection_request::MessageRequest::ListServices(String::new());
    let request =
        reflection::ServerReflectionRequest { host: String::new(), message_request: Some(list) };
    let mut client = reflection::server_reflection_client::ServerReflectionClient::new(channel);
    let answers = client.server_reflection_info(tokio_stream::once(request)).await?;
    Ok(format!("{:?}", answers.into_inner().next().await.unwrap()?.message_response))
}

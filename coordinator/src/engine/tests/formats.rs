//! Directories that earlier builds wrote. They are never to be written again: they stand for those
//! that users have.

use super::*;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

/// The fixture has every kind of record, and a lease, a check and a dispute in a snapshot.
#[test]
fn an_unfinished_directory_of_format_1_resumes() {
    let run = Run::read(&fixture("format-1")).unwrap();
    let summary = run.summary();
    assert_eq!(run.warnings(), [""; 0]);
    assert_eq!((summary.reports, summary.barred.len(), summary.double_check), (9, 1, 0.5));
    assert_eq!(run.reports().map(Result::unwrap).count(), 9);
    for lost in [&[][..], &["snapshot-00000003"], &["snapshot-00000002", "snapshot-00000003"]] {
        let mut files = files(&fixture("format-1"));
        lost.iter().for_each(|name| _ = files.remove(Path::new(name)).unwrap());
        let dir = copy_of(&files);
        let mut cluster = Cluster::open(Some(dir.path()), Options::default(), &[]).unwrap();
        cluster.join(Worker::new(1, Flaw::None));
        assert_eq!(cluster.engine.counts(), run.counts());
        cluster.finish_exactly();
    }
}

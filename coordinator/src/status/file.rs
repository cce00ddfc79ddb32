//! `status.json`: the owner's latest view of its run. No count depends on it, so it is not synced,
//! and one that is damaged is as good as none.

use super::{Status, name_of};
use seedcount_proto::RunId;
use std::path::Path;
use std::{fs, io};

const NAME: &str = "status.json";
const DRAFT: &str = "status.json.tmp";
const STATUS_KEY: &str = r#","status":"#;

pub(crate) fn save(dir: &Path, status: &Status) -> io::Result<()> {
    fs::write(dir.join(DRAFT), sealed(&serde_json::to_string(status)?))?;
    fs::rename(dir.join(DRAFT), dir.join(NAME))
}

pub(crate) fn load(dir: &Path, run: RunId) -> Option<Status> {
    let text = fs::read_to_string(dir.join(NAME)).ok()?;
    let body = text.split_once(STATUS_KEY)?.1.strip_suffix("}\n")?;
    let status: Status = serde_json::from_str(body).ok()?;
    (text == sealed(body) && status.run == name_of(run)).then_some(status)
}

fn sealed(body: &str) -> String {
    format!("{{\"format\":1,\"crc32\":{}{STATUS_KEY}{body}}}\n", crc32fast::hash(body.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_sound_file_of_the_same_run_is_believed() {
        let dir = tempfile::tempdir().unwrap();
        let status = Status { run: name_of(RunId(7)), progress: Some(0.25), ..Status::default() };
        save(dir.path(), &status).unwrap();
        assert_eq!(load(dir.path(), RunId(7)), Some(status));
        assert_eq!(load(dir.path(), RunId(8)), None);

        let sound = fs::read_to_string(dir.path().join(NAME)).unwrap();
        serde_json::from_str::<serde_json::Value>(&sound).unwrap();
        for damaged in ["", &sound[..sound.len() / 2], &sound.replace("0.25", "0.65")] {
            fs::write(dir.path().join(NAME), damaged).unwrap();
            assert_eq!(load(dir.path(), RunId(7)), None, "{damaged}");
        }
    }
}

use super::*;
use crate::values::Scope;

const ROWS: [&str; 3] = ["g = 0: 1", "g = 13: 1001", "g = 27: 1270267"];

fn rows(name: &str, bytes: &[u8]) -> Vec<String> {
    let values = Values::parse(name, bytes, None).unwrap();
    values.rows.iter().map(|(key, count)| format!("{key}: {count}")).collect()
}

fn refusal(text: &str) -> String {
    Values::parse("file", text.as_bytes(), None).unwrap_err().to_string()
}

#[test]
fn every_way_to_save_a_table_gives_its_rows() {
    let texts = [
        "0 1\n13 1001\n27 1270267",
        "# A comment\n\n  0   1\n13\t1001 # checked\n\n27 1270267\n\n",
        "0\t1\r13\t1001\r27\t1270267\r",
        "genus,count\r\n0,1\r\n13,1001\r\n27,1270267\r\n",
        "Counts to genus 27;;\n;;\nGENUS;Count;Note\n0;1;\n;;\n13;1.001;ok\n27;1.270.267;\nTotal;1271269;\n",
        "sep=,\n\"g\",\"n_g\"\n\"0\",\"1\"\n\"13\",\"1,001\"\n\"27\",\"1,270,267\"\n",
        "count,genus\n1,0\n1001,13\ncount,genus\n1270267,27\n",
        ",genus,count\n0,0,1\n1,13,1001\n2,14,\n3,27,1270267\n",
        "Table 1\nn a(n)\n0 1\n13 1001\n27 1270267\nversions: 0.1.0\n",
        "Gattung;Anzahl\n0;1\n13;1001\n27;1270267\n",
        "| genus | count |\n| --- | --- |\n| 0 | 1 |\n| 13 | 1001 |\n| 27 | 1270267 |\n",
        r#"[{"genus":0,"count":1},{"genus":13,"count":"1001"},{"Genus":"27","Count":1270267.0}]"#,
    ];
    for text in texts {
        let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
        };
        let encodings = [
            text.into(),
            format!("\u{feff}{text}").into_bytes(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
        ];
        for bytes in encodings {
            assert_eq!(rows("file", &bytes), ROWS, "{text}");
        }
    }
    assert_eq!(rows("file", b"Bras-Amor\xf3s\n0;1\n13;1\xa0001\n27;1270267"), ROWS);
}

#[test]
fn the_header_the_notes_or_the_name_say_what_is_counted() {
    assert_eq!(rows("file", b"F,count\n7,11"), ["F = 7: 11"]);
    assert_eq!(rows("file", b"# F count\n7 11"), ["F = 7: 11"]);
    assert_eq!(rows("dir/b124506.txt", b"7 11"), ["F = 7: 11"]);
    assert_eq!(rows("file", b"# OEIS A158206\n7 3"), ["g = 4, F = 7: 3"]);
    assert_eq!(rows("file", b"# sequence: irreducible\n7 3"), ["g = 4, F = 7: 3"]);
    assert_eq!(rows("file", b"# A199711\n4 3 2"), ["g = 4, m = 3: 2"]);
    assert_eq!(rows("file", b"0,-1,1,1"), ["g = 0, F = -1, m = 1: 1"]);
    let scope = |text: &str| Values::parse("file", text.as_bytes(), None).unwrap().scope;
    assert_eq!(scope("# A007323\n0 1"), Scope::Everything);
    assert_eq!(scope("0 1"), Scope::Unstated);
}

#[test]
fn what_cannot_be_read_for_sure_is_refused_with_its_line() {
    let refusals = [
        ("genus,count\n0,1\n70,1.6E+15", "line 3: \"1.6E+15\" has been rounded"),
        ("genus,count\nO,1\n1,1", "line 2: \"O\" is not a whole number"),
        ("genus,count\n0,1\nl,1", "line 3: \"l\" is not a whole number"),
        ("0 l\n1 1", "line 1: \"l\" is not a whole number"),
        ("0 1\nsee below\n2 2", "line 2: \"see\" is not a whole number"),
        ("0,1\n#DIV/0!,1\n2,2", "line 2: \"#DIV/0!\" is not a whole number"),
        ("0 1\n1", "line 2: the count is missing"),
        ("genus,count\n0,1\n13,1,001", "line 3: \"001\" is one cell too many"),
        ("4 3 2", "line 1: 3 columns need a header"),
        ("genus,frobenius\n1,1", "line 1: the header needs count"),
        ("genus,count,count\n1,1,1", "mean the same"),
        ("# A007323 and A124506\n1 1", "--sequence"),
        (
            r#"[{"genus":95,"count":271828182845904523536}]"#,
            "entry 1: \"2.7182818284590455e20\" has been rounded",
        ),
        ("{\"counts\": [", "bad JSON"),
        ("PK\x03\x04", "export the sheet as CSV"),
        ("", "no row"),
    ];
    for (text, cause) in refusals {
        assert!(refusal(text).contains(cause), "{text}: {}", refusal(text));
    }
}

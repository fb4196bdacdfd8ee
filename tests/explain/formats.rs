//! JSON, JUnit and folders.

use std::process::Command;

use insta::assert_snapshot;
use serde_json::Value;

use crate::support::verify;

const MIXED: &str = r#"proc good() -> () {}
proc bad(x: UInt) -> ()
    pre 1
{
    @error_msg("<x> & ']]>' \ fail") assert [x > 0]
}
@wp proc unsound() -> () { @invariant(∞) while true {} }
"#;

#[test]
fn json() {
    let run = verify(MIXED, &["--format", "json", "--print-core"]);
    let mut document: Value = serde_json::from_str(&run.stdout).unwrap();
    for procedure in document["procedures"].as_array_mut().unwrap() {
        assert!(procedure["seconds"].take().is_number());
        assert!(procedure["statistics"].take()["states"].is_number());
    }
    assert!(document["caesar_version"].take().is_string());
    assert_eq!(run.exit_code, Some(1));
    assert_snapshot!(format!("{document:#}"));
}

#[test]
fn errors_are_in_both_documents() {
    let broken = "proc p() -> () { x = 1 }";
    let document: Value =
        serde_json::from_str(&verify(broken, &["--format", "json"]).stdout).unwrap();
    assert_eq!(document["diagnostics"][0]["span"]["start"]["column"], 18);
    assert_eq!(document["summary"]["failed"], 1);
    assert!(
        verify(broken, &["--format", "junit"])
            .stdout
            .contains(r#"tests="1" failures="0" errors="1""#)
    );
    assert!(verify("", &["--format", "junit"]).stdout.contains(r#"errors="1""#));
}

#[test]
fn junit() {
    let xml = verify(&MIXED.replace("fail", "fail\u{1}"), &["--format", "junit"]).stdout;
    let document = roxmltree::Document::parse(&xml).unwrap();
    let cases: Vec<_> =
        document.descendants().filter(|node| node.has_tag_name("testcase")).collect();
    let shown = cases.iter().map(|case| {
        let failure = case
            .first_element_child()
            .map(|child| (child.tag_name().name(), child.attribute("message").unwrap()));
        format!("{} {failure:?}\n", case.attribute("name").unwrap())
    });
    assert_snapshot!(shown.collect::<String>());
    assert!(
        cases[1].first_element_child().unwrap().text().unwrap().contains(r"<x> & ']]>' \ fail")
    );
    assert_eq!(document.root_element().attribute("failures"), Some("2"));
}

#[test]
fn each_file_of_a_folder_stands_alone() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("deeper")).unwrap();
    let files = [
        ("b.heyvl", "proc p() -> () {}"),
        ("broken.heyvl", "proc"),
        ("deeper/a.heyvl", "proc p() -> () {}"),
        ("notes.txt", "proc"),
    ];
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let output =
        Command::new(env!("CARGO_BIN_EXE_caesar")).current_dir(&folder).arg(".").output().unwrap();
    let stdout = String::from_utf8_lossy(&output.stdout).replace('\\', "/");
    assert_eq!(
        stdout,
        "./b.heyvl::p: Verified\n./deeper/a.heyvl::p: Verified\n2 verified, 1 failed.\n"
    );
    assert_eq!(output.status.code(), Some(1));
}

//! Files as people save them, and text as they paste it.

use std::process::{Command, Output};

use crate::checks::{assert_contains, assert_rejected, assert_twins, claim};

const SOURCE: &str =
    "// café\nproc good() -> () {}\nproc bad(n: UInt) -> () {\n/* é */ assert ?(n > 0)\n}\n";

fn verify_bytes(name: &str, bytes: &[u8]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    Command::new(env!("CARGO_BIN_EXE_caesar")).current_dir(&folder).arg(name).output().unwrap()
}

#[test]
fn every_way_of_saving_gives_the_same_verdicts_and_columns() {
    let marked = format!("\u{feff}{SOURCE}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let variants: [(&str, Vec<u8>); 13] = [
        ("plain", SOURCE.into()),
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(SOURCE, u16::to_le_bytes)),
        ("UTF-16BE without a mark", utf16(SOURCE, u16::to_be_bytes)),
        (
            "UTF-32",
            marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
        ),
        ("Latin-1", SOURCE.chars().map(|character| character as u8).collect()),
        ("CRLF", SOURCE.replace('\n', "\r\n").into()),
        ("CR", SOURCE.replace('\n', "\r").into()),
        ("no-break spaces", SOURCE.replace(' ', "\u{a0}").into()),
        ("tabs", SOURCE.replace(' ', "\t").into()),
        ("Ctrl-Z", format!("{SOURCE}\u{1a}").into()),
    ];
    for (how, bytes) in variants {
        let stdout = String::from_utf8(verify_bytes("mön fichier.heyvl", &bytes).stdout).unwrap();
        for expected in [
            "mön fichier.heyvl::good: Verified",
            "mön fichier.heyvl:4:9: ",
            "1 verified, 1 failed.",
        ] {
            assert!(stdout.contains(expected), "{how}: {stdout}");
        }
    }
}

#[test]
fn a_legacy_comment_leaves_the_symbols_around_it_intact() {
    let bytes = [b"// \xe9\x81\n", "proc p() -> () { assert ∞ ⊓ ∞ }".as_bytes()].concat();
    assert!(verify_bytes("mixed.heyvl", &bytes).status.success());
}

#[test]
fn a_binary_file_is_refused() {
    let output =
        verify_bytes("program", &std::fs::read(env!("CARGO_BIN_EXE_caesar")).unwrap()[..100_000]);
    assert_contains(
        &String::from_utf8_lossy(&output.stderr),
        "cannot read program: it is not a text file",
    );
    assert_eq!(output.status.code(), Some(1));
}

#[test]
fn symbols_from_a_paper_mean_what_they_say() {
    let pasted =
        claim("a: Int", "(a ≥ 1 ∧ ¬(a ≤ 2)) ∨ a − 1 ≤ 1 ∨ 2 · a ≠ a\u{200b} × 2 ∨ ∀ b: Int. b ≠ b");
    assert_twins(&pasted, "− 1 ≤ 1", "− 1 ≤ 0");
}

#[test]
fn other_symbols_are_answered_with_their_spelling() {
    for (formula, advice) in
        [("a – 1 < a", "`-`"), ("true ⇒ true", "`==>`"), ("a² > 0", "power"), ("ε > 0", "ASCII")]
    {
        assert_contains(&assert_rejected(&claim("a: Int", formula), &[]).stderr, advice);
    }
}

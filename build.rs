//! Generates the parser and finds a Z3 to link.
//!
//! Z3 comes from the first of: the `vendored` feature, the folder in `CAESAR_Z3_DIR`, a recent
//! enough system installation, and the pinned PyPI wheel. The wheel is kept in the user's data
//! folder, so that an installed binary outlives the build folder.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{self, Command};

const MIN_SYSTEM_VERSION: &str = "4.13.3";
const WHEEL_VERSION: &str = "5.4.1.0";

/// SHA-256 of the wheels for Linux and macOS, on x86-64 and ARM.
const WHEEL_HASHES: [&str; 4] = [
    "e680ce083683abca5d07c3e55c2f620ff9a29cb91c548eeeea27ae29e8060522",
    "f056cb9714bb7c56ad7d25d86786b5a42c8a3c80e68b11f39af5f469b5366395",
    "c9f20b69171ea0cf0d693b91bf6a13ec595a3aed107dd9d8c55e8e08b7125ebc",
    "9518a4cb03f49a38d4b1895b80910a12e0b0d144300472b95562426657396e01",
];

fn main() {
    lalrpop::Configuration::new()
        .emit_rerun_directives(true)
        .set_in_dir("src")
        .process()
        .expect("the grammar compiles");

    println!("cargo:rerun-if-changed=build.rs");
    println!("cargo:rerun-if-env-changed=CAESAR_Z3_DIR");
    if let Err(problem) = link_z3() {
        eprintln!(
            "cannot get Z3: {problem}\n\nDo one of the following:\n\
             - install Python 3 with pip (Debian: apt install python3-pip), which fetches Z3;\n\
             - install Z3 {MIN_SYSTEM_VERSION} or later where pkg-config finds it;\n\
             - set CAESAR_Z3_DIR to the folder that holds the Z3 library;\n\
             - build with `--features vendored` (needs CMake 3.26 and a C++20 compiler)."
        );
        process::exit(1);
    }
}

fn link_z3() -> Result<(), String> {
    if env::var_os("CARGO_FEATURE_VENDORED").is_some() {
        return Ok(());
    }
    if let Some(folder) = env::var_os("CAESAR_Z3_DIR") {
        let folder = std::path::absolute(&folder).map_err(|error| error.to_string())?;
        if !folder.is_dir() {
            return Err(format!("CAESAR_Z3_DIR: {} is no folder", folder.display()));
        }
        link_from(&folder);
        return Ok(());
    }
    let mut system = pkg_config::Config::new();
    system.atleast_version(MIN_SYSTEM_VERSION);
    if system.cargo_metadata(false).probe("z3").is_ok() {
        return Ok(());
    }
    if env::var("CARGO_CFG_TARGET_FAMILY").as_deref() != Ok("unix") {
        return Err("the wheel has no import library for this platform".into());
    }
    let wheel = data_folder()?.join(format!("z3-{WHEEL_VERSION}"));
    let libraries = wheel.join("z3").join("lib");
    if !libraries.is_dir() {
        fetch_wheel(&wheel)?;
    }
    link_from(&libraries);
    // Lets the tests replay queries with the `z3` command of the same version.
    println!("cargo:rustc-env=CAESAR_Z3_WHEEL={}", wheel.display());
    Ok(())
}

fn link_from(folder: &Path) {
    println!("cargo:rerun-if-changed={}", folder.display());
    println!("cargo:rustc-link-search=native={}", folder.display());
    if env::var("CARGO_CFG_TARGET_FAMILY").as_deref() == Ok("unix") {
        // A library beside the binary goes first, as in a release archive.
        let apple = env::var("CARGO_CFG_TARGET_VENDOR").as_deref() == Ok("apple");
        let beside = if apple { "@loader_path" } else { "$ORIGIN" };
        for path in [beside, &folder.to_string_lossy()] {
            // Not `-Wl,`, which would split the path at its commas.
            for word in ["-Xlinker", "-rpath", "-Xlinker", path] {
                println!("cargo:rustc-link-arg={word}");
            }
        }
    }
}

fn data_folder() -> Result<PathBuf, String> {
    let named = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    named("XDG_DATA_HOME")
        .or_else(|| named("HOME").map(|home| home.join(".local/share")))
        .map(|folder| folder.join("caesar"))
        .ok_or_else(|| "neither XDG_DATA_HOME nor HOME is set".into())
}

/// Unpacks beside `target` and then renames, so that no build sees half a download.
fn fetch_wheel(target: &Path) -> Result<(), String> {
    let staging = target.with_file_name(format!("partial-{}", process::id()));
    let fetched = unpack_wheel(&staging).and_then(|unpacked| match fs::rename(unpacked, target) {
        Err(error) if !target.join("z3").is_dir() => Err(format!("{}: {error}", target.display())),
        _ => Ok(()),
    });
    let _ = fs::remove_dir_all(&staging);
    fetched
}

fn unpack_wheel(staging: &Path) -> Result<PathBuf, String> {
    let requirements = staging.join("requirements.txt");
    let hashes = WHEEL_HASHES.map(|hash| format!(" --hash=sha256:{hash}")).concat();
    fs::create_dir_all(staging)
        .and_then(|()| fs::write(&requirements, format!("z3-solver=={WHEEL_VERSION}{hashes}\n")))
        .map_err(|error| format!("{}: {error}", staging.display()))?;

    let unpacked = staging.join("wheel");
    let pip = Command::new("python3")
        .args(["-m", "pip", "install", "--quiet", "--no-deps", "--no-compile"])
        .args(["--only-binary=:all:", "--require-hashes", "--target"])
        .arg(&unpacked)
        .arg("--requirement")
        .arg(&requirements)
        .output()
        .map_err(|error| format!("python3: {error}"))?;
    if !pip.status.success() {
        return Err(format!("pip failed:\n{}", String::from_utf8_lossy(&pip.stderr)));
    }
    Ok(unpacked)
}

//! Fingerprints the source, and fits the build to the FFmpeg that it uses.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    // `init` carries the demo pack inside the program.
    println!("cargo::rerun-if-changed=assets");
    declare_ffmpeg_version();
    link_to_ffmpeg_dir();
    enlarge_windows_stack();
    fingerprint_source()
}

/// Windows gives the main thread 1 MiB. The limits on nesting in scripts are tested with the 8 MiB of other systems.
fn enlarge_windows_stack() {
    if env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|toolchain| toolchain == "msvc") {
        println!("cargo::rustc-link-arg-bins=/STACK:{}", 8 << 20);
    }
}

/// Sets `cfg(ffmpeg_6_1)` for that version and all later ones.
fn declare_ffmpeg_version() {
    println!("cargo::rustc-check-cfg=cfg(ffmpeg_6_1)");
    if env::var("DEP_FFMPEG_FFMPEG_6_1").is_ok_and(|found| found == "true") {
        println!("cargo::rustc-cfg=ffmpeg_6_1");
    }
}

/// Makes the program find the libraries in `FFMPEG_DIR` when it runs. On Windows they must be on the `PATH`.
fn link_to_ffmpeg_dir() {
    println!("cargo::rerun-if-env-changed=FFMPEG_DIR");
    let Ok(folder) = env::var("FFMPEG_DIR") else { return };
    let options: &[&str] = match env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("windows") => &[],
        Ok("macos") => &["-rpath"],
        // The linker also looks for the libraries that FFmpeg's own depend on.
        _ => &["-rpath", "-rpath-link"],
    };
    for option in options {
        // `-Wl,` would split a path at its commas.
        for argument in ["-Xlinker", option, "-Xlinker", &format!("{folder}/lib")] {
            println!("cargo::rustc-link-arg={argument}");
        }
    }
}

/// No build may reuse the cached work of another that might draw differently.
fn fingerprint_source() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for part in ["src", "shaders", "Cargo.lock"].map(Path::new).into_iter().filter(|part| part.exists()) {
        println!("cargo::rerun-if-changed={}", part.display());
        hash_files(part, &mut hasher)?;
    }
    println!("cargo::rustc-env=FOREIGNERS_BUILD={:016x}", hasher.finish());
    Ok(())
}

fn hash_files(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if !path.is_dir() {
        fs::read(path)?.hash(hasher);
        return Ok(());
    }
    let mut inside = fs::read_dir(path)?.map(|item| Ok(item?.path())).collect::<io::Result<Vec<_>>>()?;
    inside.sort();
    for path in inside {
        hash_files(&path, hasher)?;
    }
    Ok(())
}

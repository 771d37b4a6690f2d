//! Fingerprints the source, so that no build reuses the cached work of another that might draw differently.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

fn feed(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_dir() {
        let mut inside = fs::read_dir(path)?.map(|item| Ok(item?.path())).collect::<io::Result<Vec<_>>>()?;
        inside.sort();
        return inside.iter().try_for_each(|path| feed(path, hasher));
    }
    fs::read(path)?.hash(hasher);
    Ok(())
}

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for part in ["src", "shaders", "Cargo.lock"].map(Path::new).into_iter().filter(|part| part.exists()) {
        println!("cargo::rerun-if-changed={}", part.display());
        feed(part, &mut hasher)?;
    }
    // `init` carries the demo pack inside the program.
    println!("cargo::rerun-if-changed=assets");
    println!("cargo::rustc-env=FOREIGNERS_BUILD={:016x}", hasher.finish());
    Ok(())
}
